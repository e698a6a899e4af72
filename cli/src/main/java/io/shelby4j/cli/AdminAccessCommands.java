package io.shelby4j.cli;

import static io.shelby4j.cli.AdminClient.path;

import java.io.IOException;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The {@code admin} subcommands for users, access keys, API keys and tokens. */
final class AdminAccessCommands {
    private static final String NONE = "none";

    private AdminAccessCommands() {}

    /** A user's attributes. An option that is not given leaves its attribute unchanged. */
    static final class UserOptions {
        @Option(names = "--name", paramLabel = "NAME", description = "Shown beside the id.")
        private @Nullable String name;

        @Option(names = "--email", paramLabel = "ADDRESS", description = "For grants by email, or none.")
        private @Nullable String email;

        @Option(names = "--max-size", paramLabel = "SIZE", description = "Such as 500GiB, or none.")
        private @Nullable String maxSize;

        @Option(names = "--max-objects", paramLabel = "N", description = "A number, or none.")
        private @Nullable String maxObjects;

        @Option(names = "--max-buckets", paramLabel = "N", description = "A number, or none.")
        private @Nullable String maxBuckets;

        ObjectNode applyTo(ObjectNode user) {
            ObjectNode quota = user.withObjectProperty("quota");
            set(user, "name", name, text -> text);
            set(user, "email", email, text -> text);
            set(quota, "max_bytes", maxSize, text -> Units.bytes("--max-size", text));
            set(quota, "max_objects", maxObjects, text -> count("--max-objects", text));
            set(quota, "max_buckets", maxBuckets, text -> count("--max-buckets", text));
            return user.retain("name", "email", "quota");
        }

        private static void set(ObjectNode node, String field, @Nullable String given, Function<String, Object> parse) {
            if (given != null) {
                node.putPOJO(field, given.equals(NONE) ? null : parse.apply(given));
            }
        }

        private static long count(String option, String text) {
            if (!text.matches("\\d{1,18}")) {
                throw new IllegalArgumentException(option + " takes a whole number or none, not '" + text + "'");
            }
            return Long.parseLong(text);
        }
    }

    @Command(name = "users", description = "Manages S3 users and their quotas.")
    static final class Users {
        @Command(name = "list", description = "Lists users.")
        void list(@Mixin AdminClient admin) throws IOException {
            admin.print(admin.list("/users"), columns()::rows);
        }

        @Command(name = "show", description = "Prints a user, their usage and their keys.")
        void show(@Parameters(paramLabel = "USER") String id, @Mixin AdminClient admin) throws IOException {
            admin.print(admin.get(path("/users/%s", id)), Users::describe);
        }

        @Command(name = "create", description = "Creates a user, who has no key yet.")
        void create(@Parameters(paramLabel = "USER") String id, @Mixin UserOptions given, @Mixin AdminClient admin)
                throws IOException {
            ObjectNode user = given.applyTo(JsonNodeFactory.instance.objectNode());
            admin.print(admin.send("POST", path("/users/%s", id), user), Users::describe);
        }

        @Command(name = "set", description = "Changes what is given, and keeps the rest.")
        void set(@Parameters(paramLabel = "USER") String id, @Mixin UserOptions given, @Mixin AdminClient admin)
                throws IOException {
            ObjectNode user = given.applyTo((ObjectNode) admin.get(path("/users/%s", id)));
            admin.print(admin.send("PUT", path("/users/%s", id), user), Users::describe);
        }

        @Command(name = "delete", description = "Deletes a user who has no buckets, and their keys.")
        void delete(@Parameters(paramLabel = "USER") String id, @Mixin AdminClient admin) throws IOException {
            admin.print(admin.send("DELETE", path("/users/%s", id), Map.of()), _ -> "deleted " + id);
        }

        private static String describe(JsonNode user) {
            return columns()
                    .size("stored", "usage/bytes")
                    .text("objects", "usage/objects")
                    .column("keys", "keys", keys -> String.join(" ", keys.findValuesAsString("access_key_id")))
                    .lines(user);
        }

        private static Table columns() {
            return new Table()
                    .text("user", "id")
                    .text("name", "name")
                    .text("email", "email")
                    .size("max size", "quota/max_bytes")
                    .text("max objects", "quota/max_objects")
                    .text("max buckets", "quota/max_buckets");
        }
    }

    @Command(name = "keys", description = "Makes and deletes a user's access keys for S3.")
    static final class Keys {
        @Command(name = "create", description = "Makes a key and prints its secret, which cannot be had again.")
        void create(@Parameters(paramLabel = "USER") String id, @Mixin AdminClient admin) throws IOException {
            Table table = new Table().text("access key", "access_key_id").text("secret key", "secret_access_key");
            admin.print(admin.send("POST", path("/users/%s/keys", id), Map.of()), table::lines);
        }

        @Command(name = "delete", description = "Deletes a key. It stops working at once.")
        void delete(
                @Parameters(paramLabel = "USER") String id,
                @Parameters(paramLabel = "KEY") String key,
                @Mixin AdminClient admin)
                throws IOException {
            admin.print(admin.send("DELETE", path("/users/%s/keys/%s", id, key), Map.of()), _ -> "deleted " + key);
        }
    }

    @Command(name = "api-keys", description = "Manages the native API's keys.")
    static final class ApiKeys {
        private final Table bills = new Table()
                .text("name", "name")
                .money("billed", "billed")
                .money("limit", "limit")
                .text("revoked", "revoked");

        @Command(name = "list", description = "Lists the keys, and what each has been billed.")
        void list(@Mixin AdminClient admin) throws IOException {
            admin.print(admin.list("/api-keys"), bills::rows);
        }

        @Command(name = "create", description = "Makes a key and prints it. It cannot be had again.")
        void create(
                @Parameters(paramLabel = "NAME") String name,
                @Option(names = "--limit", paramLabel = "DOLLARS", defaultValue = NONE, description = "Default: none.")
                        String dollars,
                @Mixin AdminClient admin)
                throws IOException {
            admin.print(
                    admin.send("POST", path("/api-keys/%s", name), limitOf(dollars)),
                    made -> made.get("key").asString());
        }

        @Command(name = "limit", description = "Sets the most that a key may ever be billed.")
        void limit(
                @Parameters(paramLabel = "NAME") String name,
                @Parameters(paramLabel = "DOLLARS", description = "Or none.") String dollars,
                @Mixin AdminClient admin)
                throws IOException {
            admin.print(admin.send("PUT", path("/api-keys/%s", name), limitOf(dollars)), bills::lines);
        }

        @Command(name = "revoke", description = "Revokes a key. Its bill stays.")
        void revoke(@Parameters(paramLabel = "NAME") String name, @Mixin AdminClient admin) throws IOException {
            admin.print(admin.send("DELETE", path("/api-keys/%s", name), Map.of()), bills::lines);
        }

        private static Object limitOf(String dollars) {
            return dollars.equals(NONE)
                    ? Map.of()
                    : Map.of("limit", Units.dollars("a limit", dollars).nanos());
        }
    }

    @Command(name = "tokens", description = "Manages named tokens for the admin API and the console.")
    static final class Tokens {
        @Command(name = "list", description = "Lists the tokens, but for those in the gateway's settings.")
        void list(@Mixin AdminClient admin) throws IOException {
            Table table = new Table()
                    .text("name", "name")
                    .text("read-only", "read_only")
                    .time("created", "created_at")
                    .text("revoked", "revoked");
            admin.print(admin.list("/tokens"), table::rows);
        }

        @Command(name = "create", description = "Makes a token and prints it. It cannot be had again.")
        void create(
                @Parameters(paramLabel = "NAME") String name,
                @Option(names = "--read-only", description = "It changes nothing, and opens no object.")
                        boolean readOnly,
                @Mixin AdminClient admin)
                throws IOException {
            admin.print(
                    admin.send("POST", path("/tokens/%s", name), Map.of("read_only", readOnly)),
                    made -> made.get("token").asString());
        }

        @Command(name = "revoke", description = "Revokes a token. It stops working at once.")
        void revoke(@Parameters(paramLabel = "NAME") String name, @Mixin AdminClient admin) throws IOException {
            admin.print(admin.send("DELETE", path("/tokens/%s", name), Map.of()), _ -> "revoked " + name);
        }
    }
}
