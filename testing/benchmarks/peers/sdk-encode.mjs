// Prints the MiB/s of user data at which the official SDK's encoder codes a chunkset, in its best second.
import { randomBytes } from "node:crypto";
import { createEncoder } from "@shelby-protocol/clay-codes";

const SECONDS = 6;
const code = { n: 16, k: 10, d: 13, chunkSizeBytes: 1 << 20 };
const encoder = await createEncoder(code);
const chunks = Array.from({ length: code.k }, () => randomBytes(code.chunkSizeBytes));

function oneSecond() {
  const began = performance.now();
  let rounds = 0;
  for (; performance.now() - began < 1000; rounds++) encoder.erasureCode(chunks);
  return (rounds * code.k * 1000) / (performance.now() - began);
}

console.log(Math.max(...Array.from({ length: SECONDS }, oneSecond)).toFixed(1));
