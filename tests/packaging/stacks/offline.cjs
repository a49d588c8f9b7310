// Next.js's development server asks the internet for its newest version. Here it is refused without a request.

const { fetch } = globalThis;
globalThis.fetch = (target, init) =>
  /^https:/.test(target.url ?? target) ? Promise.reject(new TypeError("offline")) : fetch(target, init);
