package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.util.List;

/**
 * A function and its arguments in wire format, as part of a transaction or a view request.
 *
 * @param typeArguments structs without type parameters, such as {@code 0x1::aptos_coin::AptosCoin}
 * @param arguments the BCS of each
 */
public record EntryFunction(
        Address address, String module, String function, List<String> typeArguments, List<Bytes> arguments) {
    private static final int STRUCT_TAG = 7;

    public static EntryFunction read(BcsReader in) {
        return new EntryFunction(
                in.address(),
                in.string(),
                in.string(),
                in.vector(EntryFunction::readStructTag),
                in.vector(argument -> Bytes.of(argument.bytes())));
    }

    public BcsWriter write(BcsWriter out) {
        return out.address(address)
                .string(module)
                .string(function)
                .vector(typeArguments, EntryFunction::writeStructTag)
                .vector(arguments, (to, argument) -> to.bytes(argument.toArray()));
    }

    /** {@code address::module::function}. */
    public String id() {
        return MemberId.text(address, module, function);
    }

    private static void writeStructTag(BcsWriter out, String tag) {
        MemberId struct = MemberId.parse(tag);
        out.uleb(STRUCT_TAG)
                .address(struct.address())
                .string(struct.module())
                .string(struct.name())
                .uleb(0);
    }

    private static String readStructTag(BcsReader in) {
        if (in.uleb() == STRUCT_TAG) {
            String tag = MemberId.text(in.address(), in.string(), in.string());
            if (in.uleb() == 0) {
                return MemberId.parse(tag).toString();
            }
        }
        throw new IllegalArgumentException("a type argument must be a struct without type parameters");
    }
}
