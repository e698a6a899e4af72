package io.shelby4j.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.RawS3;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.protocol.BlobLayout;
import java.io.UncheckedIOException;
import java.util.ArrayList;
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

/**
 * S3 clients of every gateway, which note all that they see. They fight over a few keys, some busier than others, and
 * now and then store a keepsake: a key that is written once, and so lives to be packed, copied, audited and rebuilt.
 */
final class Clients {
    private static final String BUCKET = "/faults";
    /** Says which write an object came from. */
    private static final String WRITE = "x-amz-meta-write";

    /** Of each job. A client keeps to one, so that writes which have to wait do not stop the reads. */
    private static final int COUNT = 4;

    private static final int KEYS = 8;

    private final List<RawS3> gateways;
    private final SplittableRandom seeds;
    private final AtomicLong ticks = new AtomicLong();
    private final Map<String, History> histories = new ConcurrentHashMap<>();
    private final Map<Long, Body> bodies = new ConcurrentHashMap<>();
    private final List<Map.Entry<String, Body>> keepsakes = new CopyOnWriteArrayList<>();
    private final Map<String, Integer> outcomes = new ConcurrentSkipListMap<>();
    private final Queue<String> wrongs = new ConcurrentLinkedQueue<>();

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

    interface Meanwhile {
        void run() throws InterruptedException;
    }

    Clients(List<RawS3> gateways, long seed) {
        this.gateways = gateways;
        this.seeds = new SplittableRandom(seed);
        assertThat(gateways.getFirst().put(BUCKET, "").outcome()).isEqualTo("200");
    }

    void workDuring(Meanwhile trouble) throws InterruptedException {
        working = true;
        List<Future<?>> clients = new ArrayList<>();
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (int client = 0; client < COUNT; client++) {
                for (Job job : Job.values()) {
                    RandomGenerator random = seeds.split();
                    clients.add(threads.submit(() -> work(job, random)));
                }
            }
            try {
                trouble.run();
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
            Map.Entry<String, Body> keepsake =
                    keepsakes.isEmpty() ? null : keepsakes.get(random.nextInt(keepsakes.size()));
            int choice = random.nextInt(6);
            if (job == Job.READ) {
                get(
                        s3,
                        choice < 2 && keepsake != null ? keepsake.getKey() : key,
                        random.nextInt(3) == 0 ? random.nextInt(1, 200_000) : 0);
            } else if (job == Job.UPLOAD) {
                store(s3, key, large(random), random);
            } else if (choice == 0) {
                write("delete", key, History.ABSENT, () -> s3.send("DELETE", path(key), ""));
            } else if (choice == 1 && keepsake != null) {
                copy(s3, keepsake, key);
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

    /** The more keepsakes there are, the rarer a new one, since every one is scrubbed and rebuilt again and again. */
    private void store(RawS3 s3, String key, Body body, RandomGenerator random) {
        String keepsake = "keepsake-" + ticks.incrementAndGet();
        if (random.nextInt(2 + keepsakes.size()) > 1) {
            put(s3, key, body);
        } else if (put(s3, keepsake, body)) {
            keepsakes.add(Map.entry(keepsake, body));
        }
    }

    private boolean put(RawS3 s3, String key, Body body) {
        long value = valueFor(body);
        String kind = body.size > ContentWriter.INLINE_LIMIT_BYTES ? "large put" : "small put";
        return write(kind, key, value, () -> s3.put(path(key), body.text(), WRITE, Long.toString(value)));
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
                        "x-amz-copy-source",
                        path(source.getKey()),
                        "x-amz-metadata-directive",
                        "REPLACE",
                        WRITE,
                        Long.toString(value)));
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
                        "get", () -> last == 0 ? s3.get(path(key)) : s3.get(path(key), "range", "bytes=-" + last))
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
        // An answer may break off, but must be right as far as it goes and must not pass for whole.
        if (!wanted.startsWith(answer.body())
                || !answer.header("content-length").equals(Integer.toString(wanted.length()))) {
            wrongs.add("a read of " + key + " gave other bytes than write " + value + " had");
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
                wrongs.add("a " + kind + " was answered with " + answer.body());
            }
            return Optional.of(answer);
        } catch (UncheckedIOException _) {
            outcomes.merge(kind + " unanswered", 1, Integer::sum);
            return Optional.empty();
        }
    }

    /** For when the faults are over: each gateway must take a write, and every key must be read whole. */
    void readEverything() {
        List<String> keys = List.copyOf(new TreeSet<>(histories.keySet()));
        for (int i = 0; i < keys.size(); i++) {
            RawS3 s3 = gateways.get(i % gateways.size());
            String key = keys.get(i);
            Site.eventually(key + " can be read").until(() -> get(s3, key, 0));
        }
        gateways.forEach(s3 -> Site.eventually("a write succeeds").until(() -> put(s3, "key-0", large(seeds))));
    }

    /** Wrong answers, and histories that are not linearizable. */
    List<String> violations() {
        List<String> all = new ArrayList<>(wrongs);
        histories.forEach(
                (key, history) -> history.violation().ifPresent(violation -> all.add(key + ": " + violation)));
        return all;
    }

    /** How often each kind of request had each answer, such as {@code get 200}. */
    Map<String, Integer> outcomes() {
        return outcomes;
    }

    private History history(String key) {
        return histories.computeIfAbsent(key, _ -> new History());
    }

    private static String path(String key) {
        return BUCKET + "/" + key;
    }
}
