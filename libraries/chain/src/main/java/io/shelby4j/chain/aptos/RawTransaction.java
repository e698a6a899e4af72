package io.shelby4j.chain.aptos;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.BcsReader;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.protocol.Address;
import java.util.OptionalLong;

/**
 * An unsigned call of an entry function. The numbers are unsigned.
 *
 * @param nonce present in an orderless transaction, whose sequence number is ignored
 */
public record RawTransaction(
        Address sender,
        long sequenceNumber,
        OptionalLong nonce,
        EntryFunction function,
        long maxGas,
        long gasPrice,
        long expirationSeconds,
        int chainId) {

    private static final byte[] DOMAIN = Sha3.of("APTOS::RawTransaction".getBytes(US_ASCII));
    private static final int ENTRY_FUNCTION_PAYLOAD = 2;
    private static final int VERSIONED_PAYLOAD = 4;
    private static final int V1 = 0;
    private static final int ENTRY_FUNCTION_EXECUTABLE = 1;

    public SignedTransaction sign(AccountKey key) {
        return new SignedTransaction(this, key.publicKey(), Bytes.of(key.sign(signingMessage())));
    }

    public byte[] signingMessage() {
        return write(new BcsWriter().raw(DOMAIN)).toArray();
    }

    BcsWriter write(BcsWriter out) {
        out.address(sender).u64(sequenceNumber);
        if (nonce.isPresent()) {
            function.write(out.uleb(VERSIONED_PAYLOAD).uleb(V1).uleb(ENTRY_FUNCTION_EXECUTABLE));
            out.uleb(V1).bool(/* has a multisig address */ false).bool(true).u64(nonce.getAsLong());
        } else {
            function.write(out.uleb(ENTRY_FUNCTION_PAYLOAD));
        }
        return out.u64(maxGas).u64(gasPrice).u64(expirationSeconds).u8(chainId);
    }

    static RawTransaction read(BcsReader in) {
        Address sender = in.address();
        long sequenceNumber = in.u64();
        int payload = in.uleb();
        boolean orderless = payload == VERSIONED_PAYLOAD;
        supported(
                orderless
                        ? in.uleb() == V1 && in.uleb() == ENTRY_FUNCTION_EXECUTABLE
                        : payload == ENTRY_FUNCTION_PAYLOAD);
        EntryFunction function = EntryFunction.read(in);
        supported(!orderless || (in.uleb() == V1 && !in.bool() && in.bool()));
        OptionalLong nonce = orderless ? OptionalLong.of(in.u64()) : OptionalLong.empty();
        return new RawTransaction(sender, sequenceNumber, nonce, function, in.u64(), in.u64(), in.u64(), in.u8());
    }

    private static void supported(boolean condition) {
        if (!condition) {
            throw new IllegalArgumentException("only sequenced and orderless calls of entry functions are supported");
        }
    }
}
