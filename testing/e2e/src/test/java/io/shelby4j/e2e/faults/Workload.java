package io.shelby4j.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.Data;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.testkit.RawS3;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * S3 clients of every gateway, which record every request and its answer. They contend for a few keys, some of which
 * are busier than others. They also store some permanent objects, which are written only once and so last long enough
 * to be packed, copied, audited and rebuilt.
 */
final class Workload {
    private static final String BUCKET = "/faults";
    /** The header that identifies the write that produced an object. */
    private static final String WRITE = "x-amz-meta-write";

    /** Each client does one job only, so that writes that have to wait do not stop the reads. */
    private static final int CLIENTS_PER_JOB = 4;

    private static final int KEYS = 8;

    private final List<RawS3> gateways;
    private final SplittableRandom seeds;
    private final AtomicLong ticks = new AtomicLong();
    private final Map<String, History> histories = new ConcurrentHashMap<>();
    private final Map<Long, Body> bodies = new ConcurrentHashMap<>();
    private final List<Map.Entry<String, Body>> permanentObjects = new CopyOnWriteArrayList<>();
    private final Map<String, Integer> outcomes = new ConcurrentSkipListMap<>();
    private final Queue<String> wrongAnswers = new ConcurrentLinkedQueue<>();

    private volatile boolean working;

    private record Body(long seed, int size) {
        String text() {
            byte[] bytes = new byte[size];
            new SplittableRandom(seed).nextBytes(bytes);
            return Data.text(bytes);
        }
    }

    private enum Job {
        READ,
        CHANGE_NAMES,
        UPLOAD
    }

    interface Interruptible {
        void run() throws InterruptedException;
    }

    Workload(List<RawS3> gateways, long seed) {
        this.gateways = gateways;
        this.seeds = new SplittableRandom(seed);
        assertThat(gateways.getFirst().put(BUCKET, "").outcome()).isEqualTo("200");
    }

    void workDuring(Interruptible faults) throws InterruptedException {
        working = true;
        List<Future<?>> clients = new ArrayList<>();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (int client = 0; client < CLIENTS_PER_JOB; client++) {
                for (Job job : Job.values()) {
                    RandomGenerator random = seeds.split();
                    clients.add(threads.submit(() -> work(job, random)));
                }
            }
            try {
                faults.run();
            } finally {
                working = false;
            }
        }
        clients.forEach(Site::join);
    }

    private boolean work(Job job, RandomGenerator random) throws InterruptedException {
        while (working) {
            RawS3 s3 = gateways.get(random.nextInt(gateways.size()));
            String key = "key-" + random.nextInt(random.nextInt(KEYS) + 1);
            Map.Entry<String, Body> permanent =
                    permanentObjects.isEmpty() ? null : permanentObjects.get(random.nextInt(permanentObjects.size()));
            int choice = random.nextInt(6);
            if (job == Job.READ) {
                get(
                        s3,
                        choice < 2 && permanent != null ? permanent.getKey() : key,
                        random.nextInt(3) == 0 ? random.nextInt(1, 200_000) : 0);
            } else if (job == Job.UPLOAD) {
                store(s3, key, large(random), random);
            } else if (choice == 0) {
                write("delete", key, History.ABSENT, () -> s3.send("DELETE", path(key), ""));
            } else if (choice == 1 && permanent != null) {
                copy(s3, permanent, key);
            } else {
                store(s3, key, small(random), random);
            }
            Thread.sleep(random.nextInt(job == Job.READ ? 300 : 1000));
        }
        return true;
    }

    private static Body small(RandomGenerator random) {
        return new Body(random.nextLong(), random.nextInt(1, 1 << random.nextInt(4, 20)));
    }

    /** One in thirty has two chunksets. */
    private static Body large(RandomGenerator random) {
        int least = random.nextInt(30) == 0 ? BlobLayout.CHUNKSET_BYTES : ContentWriter.INLINE_LIMIT_BYTES;
        return new Body(random.nextLong(), least + random.nextInt(1, Data.MIB));
    }

    /**
     * A new permanent object becomes less likely as their number grows, because each is scrubbed and rebuilt many
     * times.
     */
    private void store(RawS3 s3, String key, Body body, RandomGenerator random) {
        String permanent = "permanent-" + ticks.incrementAndGet();
        if (random.nextInt(2 + permanentObjects.size()) > 1) {
            put(s3, key, body);
        } else if (put(s3, permanent, body)) {
            permanentObjects.add(Map.entry(permanent, body));
        }
    }

    private boolean put(RawS3 s3, String key, Body body) {
        long value = valueFor(body);
        String kind = body.size > ContentWriter.INLINE_LIMIT_BYTES ? "large put" : "small put";
        return write(kind, key, value, () -> s3.put(path(key), body.text(), headers(key, WRITE, Long.toString(value))));
    }

    private void copy(RawS3 s3, Map.Entry<String, Body> source, String key) {
        long value = valueFor(source.getValue());
        write(
                "copy",
                key,
                value,
                () -> s3.put(
                        path(key),
                        "",
                        headers(
                                key,
                                Stream.concat(
                                                customerKey(source.getKey(), "x-amz-copy-source-"),
                                                Stream.of(
                                                        "x-amz-copy-source",
                                                        path(source.getKey()),
                                                        "x-amz-metadata-directive",
                                                        "REPLACE",
                                                        WRITE,
                                                        Long.toString(value)))
                                        .toArray(String[]::new))));
    }

    private long valueFor(Body body) {
        long value = ticks.incrementAndGet();
        bodies.put(value, body);
        return value;
    }

    /** Returns whether it was acknowledged. */
    private boolean write(String kind, String key, long value, Supplier<RawS3.Response> request) {
        long began = ticks.incrementAndGet();
        boolean done = send(kind, request)
                .filter(answer -> answer.status() < 300 && answer.all("Code").isEmpty())
                .isPresent();
        history(key).add(new History.Call(true, value, began, done ? ticks.incrementAndGet() : History.NO_ANSWER));
        return done;
    }

    /** Reads the last bytes of an object, or all of it for 0. Returns whether a whole answer came. */
    private boolean get(RawS3 s3, String key, int last) {
        long began = ticks.incrementAndGet();
        RawS3.Response answer = send(
                        "get",
                        () -> last == 0
                                ? s3.get(path(key), headers(key))
                                : s3.get(path(key), headers(key, "range", "bytes=-" + last)))
                .filter(response -> response.status() < 300 || response.status() == 404)
                .orElse(null);
        if (answer == null) {
            return false;
        }
        long value = answer.status() == 404 ? History.ABSENT : Long.parseLong(answer.header(WRITE));
        history(key).add(new History.Call(false, value, began, ticks.incrementAndGet()));
        if (value == History.ABSENT) {
            return true;
        }
        String whole = bodies.get(value).text();
        String wanted = last == 0 ? whole : whole.substring(Math.max(0, whole.length() - last));
        // An answer may be cut short, but what arrived must be right, and Content-Length must reveal that it is
        // incomplete.
        if (!wanted.startsWith(answer.body())
                || !answer.header("content-length").equals(Integer.toString(wanted.length()))) {
            wrongAnswers.add("a read of " + key + " gave other bytes than write " + value + " had");
        }
        return answer.body().length() == wanted.length();
    }

    /** A request may go unanswered, or be told that the service is unavailable or full. Any other error is wrong. */
    private Optional<RawS3.Response> send(String kind, Supplier<RawS3.Response> request) {
        try {
            RawS3.Response answer = request.get();
            outcomes.merge(kind + " " + answer.outcome(), 1, Integer::sum);
            boolean absent = kind.equals("get") && answer.outcome().equals("404 NoSuchKey");
            if (answer.status() >= 300 && answer.status() != 503 && answer.status() != 507 && !absent) {
                wrongAnswers.add("a " + kind + " was answered with " + answer.body());
            }
            return Optional.of(answer);
        } catch (UncheckedIOException _) {
            outcomes.merge(kind + " unanswered", 1, Integer::sum);
            return Optional.empty();
        }
    }

    /**
     * Checks, after the faults have ended, that every key can be read in full and that each gateway accepts a write.
     */
    void readEverything() {
        readEveryKey();
        gateways.forEach(this::writeLarge);
    }

    /** Writes a large object through the first gateway. */
    void writeLarge() {
        writeLarge(gateways.getFirst());
    }

    private void writeLarge(RawS3 s3) {
        Site.eventually("a write succeeds").until(() -> put(s3, "key-0", large(seeds)));
    }

    void readEveryKey() {
        List<String> keys = List.copyOf(new TreeSet<>(histories.keySet()));
        for (int i = 0; i < keys.size(); i++) {
            RawS3 s3 = gateways.get(i % gateways.size());
            String key = keys.get(i);
            Site.eventually(key + " can be read").until(() -> get(s3, key, 0));
        }
    }

    /** Returns the wrong answers, and the histories that are not linearizable. */
    List<String> violations() {
        List<String> all = new ArrayList<>(wrongAnswers);
        histories.forEach(
                (key, history) -> history.violation().ifPresent(violation -> all.add(key + ": " + violation)));
        return all;
    }

    /** Returns how often each kind of request had each outcome, under keys such as {@code get 200}. */
    Map<String, Integer> outcomes() {
        return outcomes;
    }

    private History history(String key) {
        return histories.computeIfAbsent(key, _ -> new History());
    }

    private static String[] headers(String key, String... others) {
        return Stream.concat(customerKey(key, "x-amz-"), Stream.of(others)).toArray(String[]::new);
    }

    /** Every object whose key ends in an odd digit is encrypted with a key of the client's. */
    private static Stream<String> customerKey(String key, String prefix) {
        if (key.charAt(key.length() - 1) % 2 == 0) {
            return Stream.empty();
        }
        String name = prefix + "server-side-encryption-customer-";
        byte[] secret = Data.noise(32);
        return Stream.of(
                name + "algorithm",
                "AES256",
                name + "key",
                Base64.getEncoder().encodeToString(secret),
                name + "key-md5",
                Base64.getEncoder().encodeToString(Crypto.digest("MD5").digest(secret)));
    }

    private static String path(String key) {
        return BUCKET + "/" + key;
    }
}
