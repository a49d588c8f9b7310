/** A mistake by the caller, or a runtime that failed. `code` is stable; `message` is for people. */
export class FingerpostError extends Error {
  override name = "FingerpostError";
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export const describe = (problem: unknown): string => (problem instanceof Error ? problem.message : String(problem));
