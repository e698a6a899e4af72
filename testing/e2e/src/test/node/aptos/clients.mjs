// Uses a localnet through Aptos's own clients, and prints the account that registered a blob.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { Account, Aptos, AptosConfig, Network } from "@aptos-labs/ts-sdk";

const require = createRequire(import.meta.url);
const { aptos: protos } = require("@aptos-labs/aptos-protos");
const grpc = require("@grpc/grpc-js");

setTimeout(() => assert.fail("timed out"), 60_000).unref();
const [base, streamAddress, contract] = process.argv.slice(2);
// Every URL is set, so that none falls back to a public host.
const aptos = new Aptos(
  new AptosConfig({ network: Network.CUSTOM, fullnode: `${base}/v1`, faucet: base, indexer: base, pepper: base, prover: base }),
);
const alice = Account.generate();
const bob = Account.generate();

async function commit(transaction) {
  const pending = await aptos.signAndSubmitTransaction({ signer: alice, transaction });
  return aptos.waitForTransaction({ transactionHash: pending.hash });
}
const build = (data, options) => aptos.transaction.build.simple({ sender: alice.accountAddress, data, options });
const view = async (name, ...functionArguments) =>
  (await aptos.view({ payload: { function: `${contract}::${name}`, functionArguments } }))[0];

await aptos.fundAccount({ accountAddress: alice.accountAddress, amount: 1e9, options: { waitForIndexer: false } });
const dollars = await fetch(`${base}/usd/fund`, {
  method: "POST",
  body: JSON.stringify({ address: alice.accountAddress.toString(), amount: 1e9 }),
});
await aptos.waitForTransaction({ transactionHash: (await dollars.json()).txn_hashes[0] });

// Transfers: sequenced after a simulation, orderless, and of the payment asset.
const transfer = await aptos.transferCoinTransaction({ sender: alice.accountAddress, recipient: bob.accountAddress, amount: 700 });
const [simulated] = await aptos.transaction.simulate.simple({ signerPublicKey: alice.publicKey, transaction: transfer });
assert.equal(simulated.success, true);
await commit(transfer);
const payBob = { function: "0x1::aptos_account::transfer", functionArguments: [bob.accountAddress, 77] };
await commit(await build(payBob, { replayProtectionNonce: 1n }));
const gas = { function: "0x1::coin::balance", typeArguments: ["0x1::aptos_coin::AptosCoin"], functionArguments: [bob.accountAddress] };
assert.deepEqual(await aptos.view({ payload: gas }), ["777"]);
const { asset } = await view("config::get_settings");
await commit(
  await aptos.transferFungibleAsset({ sender: alice, fungibleAssetMetadataAddress: asset.inner, recipient: bob.accountAddress, amount: 5 }),
);

// A blob, registered and read as the official Shelby SDK does it.
const name = "photos/café.png";
const register = {
  function: `${contract}::blob_metadata::register_blob`,
  functionArguments: [name, (Date.now() + 86_400_000) * 1000, new Uint8Array(32).fill(0xab), 1, 12_345, 0, 0],
};
const registered = await commit(await build(register));
await assert.rejects(commit(await build(register)), /EALREADY_EXISTS/);
const key = `@${alice.accountAddress.toStringLongWithoutPrefix()}/${name}`;
const metadata = await view("blob_metadata::get_blob_metadata", key);
assert.equal(metadata.vec[0].blob_size, "12345");
assert.equal(metadata.vec[0].encoding.__variant__, "ClayCode_16Total_10Data_13Helper");
const byJson = { function: `${contract}::blob_metadata::get_blob_metadata`, functionArguments: [key] };
assert.deepEqual(await aptos.viewJson({ payload: byJson }), [metadata]);
assert.equal((await view("storage_provider_registry::get_all_storage_providers")).length, 16);

// The whole ledger so far, from the stream.
const client = new protos.indexer.v1.RawDataClient(streamAddress, grpc.credentials.createInsecure());
const count = BigInt(registered.version) + 1n;
const streamed = [];
for await (const batch of client.getTransactions({ startingVersion: 0n, transactionsCount: count, batchSize: 10n })) {
  assert.equal(batch.chainId, 4n);
  streamed.push(...batch.transactions);
}
client.close();
assert.deepEqual(streamed.map((each) => each.version), Array.from({ length: Number(count) }, (_, i) => BigInt(i)));
const last = streamed.at(-1);
assert.equal(`0x${Buffer.from(last.info.hash).toString("hex")}`, registered.hash);
assert.equal(last.user.request.payload.entryFunctionPayload.entryFunctionIdStr, register.function);
assert.equal(last.user.events[0].typeStr, `${contract}::blob_metadata::BlobRegisteredEvent`);
assert.deepEqual(JSON.parse(last.user.events[0].data), registered.events[0].data);

console.log(alice.accountAddress.toStringLong());
