package io.shelby4j.e2e.compatibility;

import static io.shelby4j.e2e.compatibility.S3Calls.completeUpload;
import static io.shelby4j.e2e.compatibility.S3Calls.customerKey;
import static io.shelby4j.e2e.compatibility.S3Calls.ok;
import static io.shelby4j.e2e.compatibility.S3Calls.putPart;
import static io.shelby4j.e2e.compatibility.S3Calls.startUpload;
import static io.shelby4j.e2e.compatibility.StoredFolder.AUDITOR;
import static io.shelby4j.e2e.compatibility.StoredFolder.GATEWAY;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.Membership;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Slot;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.testkit.RawS3;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Random;

/**
 * What a full stored network holds besides the {@link BasicContents}, and the steps that put it there. The values here are
 * in the stored files, so they cannot change.
 *
 * <p>Encrypted chunks do not compress, and one whole chunkset takes 16 MiB. There is therefore only one large blob, and
 * the multipart object gets its 5 MiB first part by copying a range of it.
 */
final class FullContents {
    static final int CHUNKSET_BYTES = 10 << 20;
    static final int MIN_PART_BYTES = 5 << 20;

    static final String LARGE = noise(CHUNKSET_BYTES + 1);
    /** The end of the large object, so it starts inside an encrypted segment and spans both chunksets. */
    static final String COPIED_PART = LARGE.substring(LARGE.length() - MIN_PART_BYTES);

    static final String UPLOADED_PART = noise(1000);
    /** More than one encrypted segment. */
    static final String CUSTOMER_ENCRYPTED = noise(20_000);

    static final String UNFINISHED_PART = noise(2000);
    static final String COMPACT_BLOB = noise(3000);
    static final String LOCKED = "kept for ten years";
    static final String AFTER_ROTATION = "under the new master key";

    static final Instant LOCKED_UNTIL = StoredFolder.MADE.plus(Duration.ofDays(3650));
    static final Amount SPONSORED = new Amount(1_000_000);
    static final String RETIRING_PROVIDER = "provider-0";
    static final String SUCCESSOR = "provider-" + Slot.COUNT;

    private FullContents() {}

    /** One character for each byte. The algorithm of {@link Random} is part of Java's specification, so it will not change. */
    static String noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return new String(bytes, ISO_8859_1);
    }

    static void store(StoredFolder network) throws IOException {
        BasicContents.store(network);
        storeObjects(network.s3());
        storeSponsoredBlob(network);
        network.run(GATEWAY, "pack");
        network.flushLog();

        beginKeyRotation(network);
        ok(network.s3().put("/full/after-rotation", AFTER_ROTATION));
        network.run(GATEWAY, "pack");
        BasicContents.storeUnpackedObject(network);
        network.flushLog();

        ok(network.s3().get("/full/large"));
        network.storeVouchers();
        network.finishEpoch();
        beginHandover(network);
    }

    private static void storeObjects(RawS3 s3) {
        ok(s3.put("/full", "", "x-amz-bucket-object-lock-enabled", "true"));
        ok(s3.put("/full/large", LARGE));
        ok(s3.put("/full/secret", CUSTOMER_ENCRYPTED, customerKey()));
        ok(s3.put(
                "/full/locked",
                LOCKED,
                "x-amz-sdk-checksum-algorithm",
                "CRC32",
                "x-amz-object-lock-mode",
                "COMPLIANCE",
                "x-amz-object-lock-retain-until-date",
                LOCKED_UNTIL.toString()));

        String multipart = startUpload(s3, "/full/multipart");
        putPart(
                s3,
                "/full/multipart",
                multipart,
                1,
                "",
                "x-amz-copy-source",
                "/full/large",
                "x-amz-copy-source-range",
                "bytes=" + (LARGE.length() - MIN_PART_BYTES) + "-" + (LARGE.length() - 1));
        putPart(s3, "/full/multipart", multipart, 2, UPLOADED_PART);
        completeUpload(s3, "/full/multipart", multipart);

        // The test supplies the first part. That gives an SSE-C extent in the middle of an object without storing 5
        // MiB.
        String unfinished = startUpload(s3, "/full/unfinished", customerKey());
        putPart(s3, "/full/unfinished", unfinished, 2, UNFINISHED_PART, customerKey());
    }

    private static void storeSponsoredBlob(StoredFolder network) throws IOException {
        try (Shelby shelby = network.sdk()) {
            shelby.put(
                    new ByteArrayInputStream(COMPACT_BLOB.getBytes(ISO_8859_1)),
                    "compact",
                    PutOptions.DEFAULT.compact());
            shelby.sponsor("compact", SPONSORED);
        }
    }

    /** Makes a new master key the current one. What was stored so far stays encrypted under the old key. */
    private static void beginKeyRotation(StoredFolder network) throws IOException {
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        Path file = network.keyFile("master");
        Files.writeString(file, "v1:" + HexFormat.of().formatHex(key) + "\n" + Files.readString(file));
        network.restartGateway();
    }

    /** Every blob is in the first group, so the newcomer is the only possible successor there. */
    private static void beginHandover(StoredFolder network) throws IOException {
        network.restartWith(Slot.COUNT + 1);
        network.node(AUDITOR)
                .host()
                .bean(ShelbyContract.class)
                .as(KeyFile.read(network.keyFile(RETIRING_PROVIDER)))
                .send(new Membership.RetireProvider())
                .block();
        network.run(AUDITOR, "hand-over");
    }
}
