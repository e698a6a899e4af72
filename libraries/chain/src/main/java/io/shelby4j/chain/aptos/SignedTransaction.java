package io.shelby4j.chain.aptos;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.move.BcsReader;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Sha3;

/** A transaction with one Ed25519 signature. */
public record SignedTransaction(RawTransaction raw, PublicKey publicKey, Bytes signature) {
    /** The largest transaction that Aptos accepts. */
    public static final int MAX_BYTES = 64 << 10;

    private static final byte[] DOMAIN = Sha3.of("APTOS::Transaction".getBytes(US_ASCII));
    private static final byte[] USER_TRANSACTION = {0};
    private static final int ED25519 = 0;

    public static SignedTransaction decode(byte[] bytes) {
        return BcsReader.whole(bytes, in -> {
            RawTransaction raw = RawTransaction.read(in);
            if (in.uleb() != ED25519) {
                throw new IllegalArgumentException("only transactions with one Ed25519 signer are supported");
            }
            return new SignedTransaction(raw, PublicKey.of(in.bytes()), Bytes.of(in.bytes()));
        });
    }

    public byte[] encode() {
        return raw.write(new BcsWriter())
                .uleb(ED25519)
                .bytes(publicKey.toBytes())
                .bytes(signature.toArray())
                .toArray();
    }

    public Bytes hash() {
        return Bytes.of(Sha3.of(DOMAIN, USER_TRANSACTION, encode()));
    }

    public boolean signatureIsValid() {
        return publicKey.verifies(raw.signingMessage(), signature.toArray());
    }
}
