"use client";

import { createClient } from "fingerpost";
import "fingerpost/connect";
import { useEffect, useState } from "react";

const records = [{ type: "TXT", host: "_proof", data: "%token%", ttl: 60 }];
const template = { providerId: "a.example", providerName: "A", serviceId: "s", serviceName: "S", records };

export function Connect() {
  const [client, setClient] = useState();
  const [step, setStep] = useState("domain");
  useEffect(() => {
    const made = createClient({ providers: ["https://doh-a.example/dns-query"] });
    setClient(made);
    return () => void made.close();
  }, []);
  // React gives no objects or listeners to a custom element that it hydrates.
  if (!client) return null;
  return (
    <>
      <fingerpost-connect
        client={client}
        template={template}
        params={{ token: "abc" }}
        domain="example.com"
        onfingerpost-step={({ detail }) => setStep(detail.step)}
      />
      {step === "manual" && <output name="element">{step}</output>}
    </>
  );
}
