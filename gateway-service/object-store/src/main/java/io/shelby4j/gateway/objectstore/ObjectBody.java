package io.shelby4j.gateway.objectstore;

import io.shelby4j.gateway.blobstore.content.ByteSource;
import io.shelby4j.gateway.blobstore.content.Incoming;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.checksums.Algorithm;
import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.gateway.objectstore.checksums.Digests;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of an object or a part as they arrive, with their digests computed on the way. Nothing may be kept before
 * {@link #verify} has passed.
 */
public final class ObjectBody implements Incoming {
    private final Supplier<InputStream> opener;
    private final OptionalLong declaredLength;
    private final Consumer<Digests> claims;
    private final MessageDigest md5 = Crypto.digest("MD5");

    private @Nullable Algorithm algorithm;
    private Algorithm.@Nullable Running checksum;
    private @Nullable InputStream stream;
    private long length;
    private @Nullable Digests verified;

    /**
     * @param opener called when the first byte is needed, so a request that is refused earlier is never read
     * @param claims throws if the digests are not those that the sender claimed
     */
    public ObjectBody(Supplier<InputStream> opener, OptionalLong declaredLength, Consumer<Digests> claims) {
        this.opener = opener;
        this.declaredLength = declaredLength;
        this.claims = claims;
    }

    /** Bytes that the gateway reads from its own store, of which nobody has claimed anything. */
    static ObjectBody of(ByteSource content, long length) {
        return new ObjectBody(() -> content.asStream(length), OptionalLong.of(length), _ -> {});
    }

    /** Has a checksum computed besides the MD5. Call it before the first read. An absent algorithm changes nothing. */
    public ObjectBody withChecksum(@Nullable Algorithm wanted) {
        if (wanted != null && algorithm != null && wanted != algorithm) {
            throw ObjectError.InvalidRequest.because(
                    "One checksum algorithm must be used throughout, not " + EnumSet.of(algorithm, wanted) + ".");
        }
        if (wanted != null) {
            algorithm = wanted;
            checksum = wanted.start();
        }
        return this;
    }

    @Override
    public OptionalLong declaredLength() {
        return declaredLength;
    }

    /** Returns the next {@code most} bytes, or fewer if the body ends first. */
    public byte[] next(int most) {
        try {
            byte[] bytes = stream().readNBytes(most);
            digest(bytes, 0, bytes.length);
            return bytes;
        } catch (IOException _) {
            throw ObjectError.IncompleteBody.exception();
        }
    }

    @Override
    public int read(byte[] target, int offset, int wanted) {
        int expected = (int) Math.min(wanted, declaredLength.orElse(Long.MAX_VALUE) - length);
        try {
            int count = stream().readNBytes(target, offset, expected);
            if (count < expected && declaredLength.isPresent()) {
                throw ObjectError.IncompleteBody.exception();
            }
            digest(target, offset, count);
            return count;
        } catch (IOException _) {
            throw ObjectError.IncompleteBody.exception();
        }
    }

    @Override
    public void verify() {
        verified();
    }

    /** Reads a body of a declared length only to learn its digests. */
    Digests skipAll() {
        byte[] step = new byte[64 << 10];
        while (length < declaredLength.orElseThrow()) {
            read(step, 0, step.length);
        }
        return verified();
    }

    /** Checks a body that has been read to its end against its declared length and the sender's claims. */
    Digests verified() {
        if (verified == null) {
            if (next(1).length > 0 || length != declaredLength.orElse(length)) {
                throw ObjectError.IncompleteBody.because("The body does not have its declared length.");
            }
            Digests computed = new Digests(
                    length,
                    HexFormat.of().formatHex(md5.digest()),
                    algorithm == null || checksum == null ? null : Checksum.of(algorithm, checksum.finish()));
            claims.accept(computed);
            verified = computed;
        }
        return verified;
    }

    private void digest(byte[] bytes, int offset, int count) {
        length += count;
        md5.update(bytes, offset, count);
        if (checksum != null) {
            checksum.update(bytes, offset, count);
        }
    }

    private InputStream stream() {
        if (stream == null) {
            stream = opener.get();
        }
        return stream;
    }
}
