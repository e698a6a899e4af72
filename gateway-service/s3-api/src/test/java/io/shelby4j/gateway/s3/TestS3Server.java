package io.shelby4j.gateway.s3;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.shelby4j.gateway.blobstore.TestBlobStore;
import io.shelby4j.gateway.objectstore.TestObjectStore;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.s3.auth.Signatures;
import io.shelby4j.testkit.RawS3;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.util.FileSystemUtils;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** The real S3 server on a loopback port, over a {@link TestObjectStore}. It needs no chain and no providers. */
final class TestS3Server implements AutoCloseable {
    static final Credentials OWNER_KEY = new Credentials("OWNERKEY", "the-owners-test-secret");
    static final StaticCredentialsProvider SDK_CREDENTIALS = StaticCredentialsProvider.create(
            AwsBasicCredentials.create(OWNER_KEY.accessKeyId(), OWNER_KEY.secretAccessKey()));

    private static TestS3Server shared;

    final TestObjectStore objects;
    final TestBlobStore blobs;
    final S3Api api;

    /** Signs as the owner by the real time, and never retries, so that no failure is hidden. */
    final S3Client sdk;

    private final AtomicInteger names = new AtomicInteger();
    private final AccessKeys keys;
    private final S3Server server;

    TestS3Server(Path folder) throws IOException {
        objects = new TestObjectStore(folder);
        blobs = objects.blobs;
        keys = new AccessKeys(blobs.database, blobs.masterKeys, blobs.clock);
        keys.add(objects.store.users().find("owner").orElseThrow(), OWNER_KEY);
        Backend backend =
                new Backend(objects.store, new Signatures(keys::find, blobs.clock), objects.heap, "us-east-1");
        api = new S3Api(backend, List.of("localhost"), blobs.clock);
        server = new S3Server(InetAddress.getLoopbackAddress(), 0, false, new SimpleMeterRegistry(), api);
        server.start();
        sdk = S3Client.builder()
                .endpointOverride(url())
                .region(Region.US_EAST_1)
                .credentialsProvider(SDK_CREDENTIALS)
                .overrideConfiguration(config -> config.retryStrategy(AwsRetryStrategy.doNotRetry()))
                .build();
    }

    /** Returns the server for tests that use only their own buckets and leave the clock alone. Do not close it. */
    static synchronized TestS3Server shared() {
        if (shared == null) {
            try {
                Path folder = Files.createTempDirectory("shelby4j-test-s3");
                Runtime.getRuntime()
                        .addShutdownHook(new Thread(() -> FileSystemUtils.deleteRecursively(folder.toFile())));
                shared = new TestS3Server(folder);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return shared;
    }

    URI url() {
        return URI.create("http://127.0.0.1:" + server.port());
    }

    RawS3 owner() {
        return client(OWNER_KEY);
    }

    RawS3 client(Credentials key) {
        return new RawS3(server.port(), key.accessKeyId(), key.secretAccessKey(), blobs.clock);
    }

    RawS3 anonymous() {
        return RawS3.anonymous(server.port());
    }

    /** Creates a bucket of the owner's through the S3 API, and returns its name. */
    String newBucket() {
        String name = "bucket-" + names.incrementAndGet();
        sdk.createBucket(request -> request.bucket(name));
        return name;
    }

    /** Creates a user, and returns an access key of theirs. */
    Credentials newUser(String id) {
        User user = new User(id, id, null, Quota.NONE);
        Credentials key = new Credentials("USERKEY" + names.incrementAndGet(), "the-secret-of-" + id);
        objects.store.users().create(user);
        keys.add(user, key);
        return key;
    }

    @Override
    public void close() {
        sdk.close();
        server.close();
        objects.close();
    }
}
