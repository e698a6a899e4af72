package io.shelby4j.gateway.objectstore.checksums;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** CRC-64/NVME, eight bytes at a step. The JDK has no 64-bit CRC. */
final class Crc64Nvme implements java.util.zip.Checksum {
    static final long POLYNOMIAL = 0x9A6C9329AC4BC9B5L;

    /** Entry {@code 256 k + b} is the effect of byte {@code b} followed by {@code k} zero bytes. */
    private static final long[] TABLE = new long[Long.BYTES * 256];

    static {
        for (int entry = 0; entry < TABLE.length; entry++) {
            long crc = entry < 256 ? entry : TABLE[entry - 256];
            for (int bit = 0; bit < Byte.SIZE; bit++) {
                crc = (crc >>> 1) ^ ((crc & 1) * POLYNOMIAL);
            }
            TABLE[entry] = crc;
        }
    }

    private long state = -1;

    @Override
    public void update(int b) {
        state = TABLE[(int) ((state ^ b) & 0xff)] ^ (state >>> Byte.SIZE);
    }

    @Override
    public void update(byte[] data, int offset, int length) {
        ByteBuffer words = ByteBuffer.wrap(data, offset, length).order(ByteOrder.LITTLE_ENDIAN);
        long crc = state;
        while (words.remaining() >= Long.BYTES) {
            long word = crc ^ words.getLong();
            crc = 0;
            for (int i = 0; i < Long.BYTES; i++) {
                crc ^= TABLE[(Long.BYTES - 1 - i) * 256 + (int) ((word >>> (Byte.SIZE * i)) & 0xff)];
            }
        }
        state = crc;
        while (words.hasRemaining()) {
            update(words.get());
        }
    }

    @Override
    public long getValue() {
        return ~state;
    }

    @Override
    public void reset() {
        state = -1;
    }
}
