// Drives the official SDK against a local network, and prints the address of the account that it used.
import assert from "node:assert/strict";
import { Account, AccountAddress, Network } from "@aptos-labs/ts-sdk";
import { ShelbyNodeClient } from "@shelby-protocol/sdk/node";

const [rpc, faucet, contract, apiKey, otherOwner] = process.argv.slice(2);

// Any URL left out would default to a public host, so all eight are set, and nothing else can be fetched.
const realFetch = globalThis.fetch;
globalThis.fetch = (url, options) => {
  assert.equal(new URL(url.url ?? url).hostname, "127.0.0.1");
  return realFetch(url, options);
};
const connect = (key) =>
  new ShelbyNodeClient({
    network: Network.LOCAL,
    deployer: AccountAddress.from(contract),
    rpc: { baseUrl: rpc, apiKey: key },
    indexer: { baseUrl: `${rpc}/v1/graphql` },
    faucet: { baseUrl: `${faucet}/usd/fund` },
    aptos: { fullnode: `${faucet}/v1`, faucet, indexer: `${faucet}/unused`, pepper: `${faucet}/unused`, prover: `${faucet}/unused` },
  });
const client = connect(apiKey);
const signer = Account.generate();
const account = signer.accountAddress;
await client.aptos.fundAccount({ accountAddress: account, amount: 1e12, options: { waitForIndexer: false } });
await client.fundAccountWithShelbyUSD({ address: account, amount: 1e9 });

const pattern = (length) => Buffer.from(Uint8Array.from({ length }, (_, i) => i % 251));
const read = async (request, reader = client) =>
  Buffer.from(await new Response((await reader.download({ account, ...request })).readable).arrayBuffer());
const expirationMicros = (Date.now() + 365 * 86_400_000) * 1000;
const blobName = "films/a b+é?%.bin";
const film = pattern((16 << 20) + 5);

await client.upload({ signer, blobName, blobData: film, expirationMicros });
assert.ok((await read({ blobName })).equals(film));
const range = { start: (10 << 20) - 3, end: (10 << 20) + 3 };
assert.deepEqual(await read({ blobName, range }), film.subarray(range.start, range.end + 1));
await assert.rejects(read({ blobName }, connect(undefined)), /402/);

const batch = [
  { blobName: "empty", blobData: pattern(0) },
  { blobName: "small", blobData: pattern(1000) },
];
await client.batchUpload({ signer, blobs: batch, expirationMicros });
await client.batchUpload({ signer, blobs: batch, expirationMicros });
assert.equal((await read({ blobName: "empty" })).length, 0);
await assert.rejects(client.upload({ signer, blobName: "small", blobData: Buffer.alloc(1000), expirationMicros }), /422/);

const list = (more) => client.coordination.getAccountBlobs({ account, orderBy: { blob_name: "asc" }, ...more });
const listed = await list();
assert.deepEqual(
  listed.map((blob) => [blob.blobNameSuffix, blob.size, blob.isWritten]),
  [["empty", 0, true], [blobName, film.length, true], ["small", 1000, true]],
);
const onChain = await client.coordination.getBlobMetadata({ account, name: "small" });
for (const field of ["blobMerkleRoot", "sliceAddress", "creationMicros", "expirationMicros"]) {
  assert.deepEqual(listed[2][field], onChain[field], field);
}
assert.equal((await list({ pagination: { limit: 1, offset: 2 } }))[0].blobNameSuffix, "small");
assert.equal((await list({ where: { blob_name: { _ilike: "%/FILMS/%" }, size: { _gt: 0 } } })).length, 1);
assert.equal(await client.coordination.getBlobsCount({ where: { owner: { _eq: account.toString() } } }), 3);

const { transaction } = await client.coordination.deleteBlob({ account: signer, blobName: "small" });
await client.aptos.waitForTransaction({ transactionHash: transaction.hash });
await assert.rejects(read({ blobName: "small" }), /404/);
assert.equal((await list()).length, 2);

assert.equal((await read({ account: otherOwner, blobName: "greeting" })).toString(), "from Java");
console.log(account.toString());
