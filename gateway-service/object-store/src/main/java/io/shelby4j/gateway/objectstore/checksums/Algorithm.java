package io.shelby4j.gateway.objectstore.checksums;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** A checksum algorithm, under its S3 name. */
public enum Algorithm {
    CRC32(4),
    CRC32C(4),
    CRC64NVME(8),
    SHA1(20),
    SHA256(32);

    private final int bytes;

    Algorithm(int bytes) {
        this.bytes = bytes;
    }

    /** A checksum being computed. */
    public interface Running {
        void update(byte[] data, int offset, int length);

        byte[] finish();
    }

    public static Algorithm named(String name) {
        return Stream.of(values())
                .filter(algorithm -> algorithm.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() ->
                        ObjectError.InvalidRequest.because("The checksum algorithms are " + List.of(values()) + "."));
    }

    /** Whether the text is base64 of the right length for this algorithm. */
    public boolean fits(String base64) {
        try {
            return Base64.getDecoder().decode(base64).length == bytes;
        } catch (IllegalArgumentException _) {
            return false;
        }
    }

    public Running start() {
        return switch (this) {
            case CRC32 -> running(new CRC32());
            case CRC32C -> running(new CRC32C());
            case CRC64NVME -> running(new Crc64Nvme());
            case SHA1 -> running(Crypto.digest("SHA-1"));
            case SHA256 -> running(Crypto.digest("SHA-256"));
        };
    }

    /** Computes the CRC of two byte strings joined together, from the CRC of each and the length of the second. */
    byte[] join(byte[] first, byte[] second, long secondLength) {
        long polynomial = switch (this) {
            case CRC32 -> 0xEDB88320L;
            case CRC32C -> 0x82F63B78L;
            case CRC64NVME -> Crc64Nvme.POLYNOMIAL;
            case SHA1, SHA256 -> throw new IllegalStateException(this + " cannot be joined");
        };
        // Appending n bytes multiplies a CRC by x^(8n). Bits are reflected, so the top one stands for x^0.
        long one = 1L << (bytes * Byte.SIZE - 1);
        long shifted = new BigInteger(1, first).longValue();
        long power = one >>> Byte.SIZE;
        for (long rest = secondLength; rest != 0; rest >>>= 1) {
            if ((rest & 1) != 0) {
                shifted = multiply(shifted, power, one, polynomial);
            }
            power = multiply(power, power, one, polynomial);
        }
        return toBytes(shifted ^ new BigInteger(1, second).longValue());
    }

    private static long multiply(long a, long b, long one, long polynomial) {
        long product = 0;
        long term = b;
        for (long bit = one; bit != 0; bit >>>= 1) {
            product ^= (a & bit) != 0 ? term : 0;
            term = (term >>> 1) ^ ((term & 1) != 0 ? polynomial : 0);
        }
        return product;
    }

    private byte[] toBytes(long value) {
        return Arrays.copyOfRange(
                ByteBuffer.allocate(Long.BYTES).putLong(value).array(), Long.BYTES - bytes, Long.BYTES);
    }

    private Running running(java.util.zip.Checksum crc) {
        return new Running() {
            @Override
            public void update(byte[] data, int offset, int length) {
                crc.update(data, offset, length);
            }

            @Override
            public byte[] finish() {
                return toBytes(crc.getValue());
            }
        };
    }

    private static Running running(MessageDigest digest) {
        return new Running() {
            @Override
            public void update(byte[] data, int offset, int length) {
                digest.update(data, offset, length);
            }

            @Override
            public byte[] finish() {
                return digest.digest();
            }
        };
    }
}
