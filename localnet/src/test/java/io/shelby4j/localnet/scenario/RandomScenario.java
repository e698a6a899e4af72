package io.shelby4j.localnet.scenario;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Generates a scenario that checks only that Move and the localnet agree. It uses few names, so that calls often affect
 * the same blobs.
 */
final class RandomScenario {
    private static final int STEPS = 90;

    private final Random random;

    private RandomScenario(long seed) {
        this.random = new Random(seed);
    }

    static Scenario of(long seed) {
        RandomScenario writer = new RandomScenario(seed);
        List<String> lines = new ArrayList<>(List.of(
                "network " + (17 + seed % 3),
                "fund alice 900_000_000_000",
                "fund bob 300_000_000",
                "admin epochs::set_audit_terms $span(1h), 10, 15, 2, 1, 2, 2, 25000000000, 25000000000, 1000"));
        IntStream.range(0, STEPS).forEach(_ -> lines.addAll(writer.next()));
        return new Scenario("random_" + seed, lines);
    }

    private List<String> next() {
        String owner = pick("alice", "alice", "bob");
        String name = pick("a", "b", "c/d");
        String blob = owner + ", " + name;
        String provider = "p" + random.nextInt(24);
        return switch (random.nextInt(35)) {
            case 31, 32 ->
                List.of(call(
                        owner,
                        "blob_metadata::open_blob \"%s\", $in(%s), $bytes(%s)",
                        name,
                        pick("7h", "40d"),
                        pick("320K", "1000M")));
            case 33, 34 -> {
                int size = (1 + random.nextInt(3)) * BlobLayout.ROW_BYTES;
                yield List.of(call(
                        owner,
                        "blob_metadata::close_blob $id(%s), %d, $closing(%s, 0-13, %d)",
                        blob,
                        size,
                        blob,
                        size));
            }
            case 25 ->
                List.of(
                        "rounds",
                        "report " + pick("p1:0", "p2:3 -p4", "p0:6 p3:7 -p5 -p6"),
                        "close",
                        "answer " + provider);
            case 26 -> List.of(call(provider, "epochs::advance_epoch"), call(provider, "earnings::withdraw_earnings"));
            case 27 -> List.of(call(provider, "blob_metadata::attest_blobs [$id(%s), $id(alice, b)]", blob));
            case 28 -> List.of(call(provider, "handovers::take_share"), call(provider, "membership::restake"));
            case 29, 30 -> List.of("hand_over " + random.nextInt(3));
            case 20, 21, 22, 23, 24 -> List.of(onChannel(owner), onChannel(owner));
            case 0, 1, 2, 3, 4 -> List.of(register(owner, name), commit(owner, blob, "0-15"));
            case 5, 6 -> List.of(register(owner, name));
            case 7 -> List.of(commit(pick(owner, "gate"), blob, pick("0-11", "4-15", "0-10", "0-11 3", "0-10 11:12")));
            case 8, 9 ->
                List.of(call(owner, "blob_metadata::renew_blob \"%s\", $in(%s)", name, pick("2h", "41d", "400d")));
            case 10, 11 -> List.of(call(owner, "blob_metadata::delete_blob \"%s\"", name));
            case 12 ->
                List.of(call(
                        "gate", "blob_metadata::expire_blobs [$id(%s), $id(alice, b), %d]", blob, random.nextInt(20)));
            case 13, 14 -> List.of("wait " + (1 + random.nextInt(30)) + pick("us", "s", "h", "d"));
            case 15 ->
                List.of(call("gate", "gateway_registry::%s_gateway", pick("register", "register", "deregister")));
            case 16 -> join("p" + (19 + random.nextInt(5)));
            case 17 ->
                List.of(
                        call(provider, "membership::retire_provider"),
                        call("gate", "placement_group_registry::dissolve_group %d", random.nextInt(6)),
                        call(provider, "membership::withdraw_stake"));
            case 18 ->
                List.of(call(
                        provider,
                        "membership::update_provider \"https://moved.invalid\", $bytes(%s)",
                        pick("2G", "9T", "99T")));
            default ->
                List.of(call(
                        "admin",
                        "config::set_parameters %d, %d, $bytes(1G), $bytes(%s), $span(%s)",
                        random.nextInt(90_000_000),
                        random.nextLong(20_000_000_000L, 100_000_000_000L),
                        pick("3M", "8G", "1T"),
                        pick("90s", "2d")));
        };
    }

    private String onChannel(String payer) {
        String payee = payer.equals("alice") ? "bob" : "alice";
        int channel = random.nextInt(3);
        int amount = random.nextInt(1000);
        return switch (random.nextInt(8)) {
            case 0, 1 -> call(payer, "payment_channels::open_channel @%s, $public_key(till), %d", payee, amount);
            case 2 -> call(payer, "payment_channels::top_up %d, %d", channel, amount);
            case 3 -> call(payer, "payment_channels::request_close %d", channel);
            case 4 -> call(payer, "payment_channels::close_channel %d", channel);
            default -> call(payee, "payment_channels::redeem %d, $voucher(till, %d, %d)", channel, channel, amount);
        };
    }

    private String register(String owner, String name) {
        long size = random.nextLong(1L << random.nextInt(38));
        return call(
                owner,
                "blob_metadata::register_blob \"%s\", $in(%s), %s, %d, %d, 0, %d",
                name,
                pick("20s", "7h", "3d", "40d"),
                pick("$root", "\"0x\""),
                new BlobLayout(size, Encoding.STANDARD).chunksets(),
                size,
                random.nextInt(2));
    }

    private static String commit(String writer, String blob, String slots) {
        return call(writer, "blob_metadata::commit_blob $id(%s), $root, $receipts(%s, %s)", blob, blob, slots);
    }

    private List<String> join(String provider) {
        return List.of(
                "fund " + provider + " 100_000_000_000",
                call(
                        provider,
                        "membership::register_provider $public_key(%s), \"http://new.invalid\", \"zone-%d\", $bytes(%s)",
                        provider,
                        random.nextInt(7),
                        pick("1G", "300G", "40T")));
    }

    @FormatMethod
    private static String call(String actor, @FormatString String format, Object... arguments) {
        return actor + " " + format.formatted(arguments) + " -> any";
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
