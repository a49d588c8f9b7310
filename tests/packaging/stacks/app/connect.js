"use client";

import { createClient } from "fingerpost";
import "fingerpost/connect";
import { useEffect, useRef, useState } from "react";

const records = [{ type: "TXT", host: "_proof", data: "%token%", ttl: 60 }];
const template = { providerId: "a.example", providerName: "A", serviceId: "s", serviceName: "S", records };

export function Connect() {
  const element = useRef(null);
  const [step, setStep] = useState("domain");
  useEffect(() => {
    const client = createClient({ providers: ["https://doh-a.example/dns-query"] });
    Object.assign(element.current, { client, template, params: { token: "abc" }, domain: "example.com" });
    return () => void client.close();
  }, []);
  return (
    <>
      <fingerpost-connect ref={element} onfingerpost-step={({ detail }) => setStep(detail.step)} />
      {step === "manual" && <output name="element">{step}</output>}
    </>
  );
}
