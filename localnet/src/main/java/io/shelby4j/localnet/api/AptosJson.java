package io.shelby4j.localnet.api;

import io.shelby4j.chain.aptos.RawEvent;
import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.localnet.ledger.Entry;
import io.shelby4j.localnet.ledger.Submission;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Address;
import java.util.List;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

/** Transactions and ABIs in the JSON of the Aptos API. */
public final class AptosJson {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;
    /** The localnet keeps no Merkle trees, but clients expect these fields. */
    private static final List<String> ROOT_HASHES =
            List.of("state_change_hash", "event_root_hash", "accumulator_root_hash");

    private static final String NO_HASH = Bytes.of(new byte[32]).toString();

    private AptosJson() {}

    static ObjectNode pending(Submission submission) {
        ObjectNode json = JSON.objectNode()
                .put("type", "pending_transaction")
                .put("hash", submission.hash().toString());
        return request(json, submission.transaction(), submission.call());
    }

    static ObjectNode committed(Entry entry, List<RawEvent> events, Functions functions) {
        ObjectNode json = JSON.objectNode()
                .put("type", entry.signed().isEmpty() ? "genesis_transaction" : "user_transaction")
                .put("version", Long.toString(entry.version()))
                .put("hash", entry.hash().toString())
                .put("gas_used", Long.toString(entry.outcome().gasUsed()))
                .put("success", entry.outcome().success())
                .put("vm_status", entry.outcome().vmStatus())
                .put("timestamp", Long.toString(Micros.of(entry.time())));
        ROOT_HASHES.forEach(name -> json.put(name, NO_HASH));
        json.putArray("changes");
        ArrayNode listed = json.putArray("events");
        for (RawEvent event : events) {
            ObjectNode item = listed.addObject().put("sequence_number", "0").put("type", event.type());
            item.putObject("guid").put("creation_number", "0").put("account_address", "0x0");
            item.putRawValue("data", new RawValue(event.data()));
        }
        entry.transaction()
                .ifPresent(signed -> request(
                        json, signed, functions.decode(Call.class, signed.raw().function())));
        return json;
    }

    private static ObjectNode request(ObjectNode json, SignedTransaction transaction, Call call) {
        RawTransaction raw = transaction.raw();
        json.put("sender", raw.sender().toString())
                .put("sequence_number", Long.toUnsignedString(raw.sequenceNumber()))
                .put("max_gas_amount", Long.toUnsignedString(raw.maxGas()))
                .put("gas_unit_price", Long.toUnsignedString(raw.gasPrice()))
                .put("expiration_timestamp_secs", Long.toUnsignedString(raw.expirationSeconds()));
        raw.nonce().ifPresent(nonce -> json.put("replay_protection_nonce", Long.toUnsignedString(nonce)));
        ObjectNode payload = json.putObject("payload")
                .put("type", "entry_function_payload")
                .put("function", raw.function().id());
        raw.function().typeArguments().forEach(payload.putArray("type_arguments")::add);
        payload.set("arguments", MoveFunction.of(call.getClass()).toJson(call));
        json.putObject("signature")
                .put("type", "ed25519_signature")
                .put("public_key", transaction.publicKey().toString())
                .put("signature", transaction.signature().toString());
        return json;
    }

    /** A module's ABI. There is no bytecode: the rules are Java. */
    public static ObjectNode module(ModuleId module, Address contract, Functions functions) {
        ObjectNode json = JSON.objectNode().put("bytecode", "0x");
        ObjectNode abi = json.putObject("abi")
                .put("address", module.address(contract).toString())
                .put("name", module.name());
        abi.putArray("friends");
        ArrayNode exposed = abi.putArray("exposed_functions");
        ArrayNode structs = abi.putArray("structs");
        for (Class<?> member : module.members()) {
            if (functions.has(member)) {
                exposed.add(function(MoveFunction.of(member), contract));
            } else if (member.isRecord()) {
                structs.add(struct(member, contract));
            }
        }
        return json;
    }

    private static ObjectNode function(MoveFunction function, Address contract) {
        boolean entry = function.result().isEmpty();
        ObjectNode json = JSON.objectNode()
                .put("name", function.name())
                .put("visibility", "public")
                .put("is_entry", entry)
                .put("is_view", !entry);
        ArrayNode generics = json.putArray("generic_type_params");
        function.typeArguments().forEach(_ -> generics.addObject().putArray("constraints"));
        ArrayNode parameters = json.putArray("params");
        if (entry) {
            parameters.add("&signer");
        }
        for (Struct.Field parameter : function.parameters()) {
            String type = parameter.type().name(contract);
            parameters.add(
                    generics.isEmpty()
                            ? type
                            : type.replace(function.typeArguments().getFirst(), "T0"));
        }
        ArrayNode results = json.putArray("return");
        function.result().ifPresent(type -> results.add(type.name(contract)));
        return json;
    }

    private static ObjectNode struct(Class<?> type, Address contract) {
        ObjectNode json = JSON.objectNode()
                .put("name", type.getSimpleName())
                .put("is_native", false)
                .put("is_event", Event.class.isAssignableFrom(type));
        json.putArray("abilities").add("drop").add("store");
        json.putArray("generic_type_params");
        ArrayNode fields = json.putArray("fields");
        Struct.of(type)
                .fields()
                .forEach(field -> fields.addObject()
                        .put("name", field.name())
                        .put("type", field.type().name(contract)));
        return json;
    }
}
