package io.shelby4j.chain;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.protocol.Address;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/**
 * An Ed25519 public key. Any 32 bytes are accepted, but a key that is not a point of prime order verifies no signature.
 */
public final class PublicKey {
    private static final byte[] ED25519_SCHEME = {0};
    /**
     * A cache of recent keys. Validating a key costs as much as verifying a signature, and requests reuse a few keys.
     */
    private static final AtomicReferenceArray<@Nullable PublicKey> recent = new AtomicReferenceArray<>(1021);

    private final Bytes bytes;
    private final Address address;

    /** Validated on first use, since most keys are never used to verify a signature. */
    private volatile Ed25519.@Nullable PublicPoint point;

    private PublicKey(byte[] bytes) {
        this.bytes = Bytes.of(bytes);
        this.address = Address.of(Sha3.of(bytes, ED25519_SCHEME));
    }

    public static PublicKey of(byte[] bytes) {
        if (bytes.length != Ed25519.PUBLIC_KEY_SIZE) {
            throw new IllegalArgumentException("an Ed25519 public key has 32 bytes, not " + bytes.length);
        }
        int place = Math.floorMod(Arrays.hashCode(bytes), recent.length());
        PublicKey key = recent.get(place);
        if (key == null || !key.bytes.equals(Bytes.of(bytes))) {
            key = new PublicKey(bytes);
            recent.set(place, key);
        }
        return key;
    }

    public byte[] toBytes() {
        return bytes.toArray();
    }

    public Address address() {
        return address;
    }

    /**
     * Verifies a signature at least as strictly as Aptos does. Otherwise an auditor could approve an answer that it
     * cannot later prove on the chain. Bouncy Castle ignores a small-order component in the key or in the signature's
     * point, and Aptos does not, so both are checked here.
     */
    public boolean verifies(byte[] message, byte[] signature) {
        Ed25519.PublicPoint key = point;
        if (key == null) {
            key = Ed25519.validatePublicKeyFullExport(bytes.toArray(), 0);
            point = key;
        }
        return key != null
                && signature.length == Ed25519.SIGNATURE_SIZE
                && Ed25519.verify(signature, 0, key, message, 0, message.length)
                && Ed25519.validatePublicKeyFull(signature, 0);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PublicKey key && bytes.equals(key.bytes);
    }

    @Override
    public int hashCode() {
        return bytes.hashCode();
    }

    @Override
    public String toString() {
        return bytes.toString();
    }
}
