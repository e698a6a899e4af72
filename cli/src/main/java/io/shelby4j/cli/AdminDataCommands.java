package io.shelby4j.cli;

import static io.shelby4j.cli.AdminClient.path;

import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code admin} subcommands for buckets, objects and blobs. Uploads and downloads are left to S3 clients. */
final class AdminDataCommands {
    private AdminDataCommands() {}

    @Command(name = "buckets", description = "Lists, creates and deletes buckets.")
    static final class Buckets {
        @Command(name = "list", description = "Lists buckets, and what they hold.")
        void list(
                @Option(names = "--owner", paramLabel = "USER", description = "Only this user's.") @Nullable
                        String owner,
                @Mixin AdminClient admin)
                throws IOException {
            Table table = new Table()
                    .text("bucket", "name")
                    .text("owner", "owner")
                    .text("public", "is_public")
                    .text("objects", "objects")
                    .size("size", "bytes")
                    .time("created", "created_at");
            admin.print(admin.list(path("/buckets?owner=%s", owner)), table::rows);
        }

        @Command(name = "create", description = "Creates a private bucket.")
        void create(
                @Parameters(paramLabel = "BUCKET") String bucket,
                @Option(names = "--owner", paramLabel = "USER", defaultValue = "root", description = "Default: root.")
                        String owner,
                @Mixin AdminClient admin)
                throws IOException {
            admin.print(
                    admin.send("POST", path("/buckets/%s", bucket), Map.of("owner", owner)),
                    _ -> "created " + bucket + " for " + owner);
        }

        @Command(name = "delete", description = "Deletes an empty bucket.")
        void delete(@Parameters(paramLabel = "BUCKET") String bucket, @Mixin AdminClient admin) throws IOException {
            admin.print(admin.send("DELETE", path("/buckets/%s", bucket), Map.of()), _ -> "deleted " + bucket);
        }
    }

    @Command(name = "objects", description = "Lists, locates, shares and deletes objects.")
    static final class Objects {
        /** The bucket and key that name one object. */
        static final class Name {
            @Parameters(index = "0", paramLabel = "BUCKET")
            private String bucket;

            @Parameters(index = "1", paramLabel = "KEY")
            private String key;

            String at(String suffix) {
                return path("/buckets/%s/object" + suffix + "?key=%s", bucket, key);
            }
        }

        @Command(name = "list", description = "Lists a bucket's objects.")
        void list(
                @Parameters(paramLabel = "BUCKET") String bucket,
                @Parameters(paramLabel = "PREFIX", arity = "0..1") @Nullable String prefix,
                @Mixin AdminClient admin)
                throws IOException {
            Table table = new Table()
                    .time("modified", "modified_at")
                    .size("size", "size")
                    .text("key", "key");
            admin.print(admin.list(path("/buckets/%s/objects?prefix=%s", bucket, prefix)), table::rows);
        }

        @Command(name = "show", description = "Prints an object, and the blobs that hold it.")
        void show(@Mixin Name object, @Mixin AdminClient admin) throws IOException {
            Table table = new Table()
                    .size("size", "size")
                    .time("modified", "modified_at")
                    .text("type", "content_type")
                    .text("etag", "etag")
                    .column("blobs", "blobs", Object::toString);
            admin.print(admin.get(object.at("")), table::lines);
        }

        @Command(name = "share", description = "Prints a URL from which anyone can read the object.")
        void share(
                @Mixin Name object,
                @Option(
                                names = "--for",
                                paramLabel = "TIME",
                                defaultValue = "1d",
                                description = "Default: 1d; at most 7d.")
                        String time,
                @Mixin AdminClient admin)
                throws IOException {
            Map<String, Long> life =
                    Map.of("seconds", Units.duration("--for", time).toSeconds());
            admin.print(
                    admin.send("POST", object.at("/shares"), life),
                    share -> share.get("url").asString());
        }

        @Command(name = "delete", description = "Deletes an object, as its bucket's owner would.")
        void delete(@Mixin Name object, @Mixin AdminClient admin) throws IOException {
            admin.print(admin.send("DELETE", object.at(""), Map.of()), _ -> "deleted " + object.key);
        }
    }

    @Command(name = "blobs", description = "Lists the network's blobs, and locates their chunks.")
    static final class Blobs {
        private final Table blobs = new Table()
                .text("blob", "id")
                .address("owner", "owner")
                .text("state", "state")
                .size("size", "size")
                .text("group", "group")
                .time("expires", "expires_at")
                .text("name", "name");

        @Command(name = "list", description = "Lists blobs, newest first.")
        void list(
                @Option(names = "--limit", paramLabel = "N", defaultValue = "100", description = "Default: 100.")
                        int limit,
                @Mixin AdminClient admin)
                throws IOException {
            admin.print(admin.list("/blobs", limit), blobs::rows);
        }

        @Command(name = "show", description = "Prints a blob, and who holds each chunk.")
        void show(@Parameters(paramLabel = "ID") long id, @Mixin AdminClient admin) throws IOException {
            Table chunks = new Table()
                    .text("slot", "slot")
                    .address("provider", "provider")
                    .text("domain", "failure_domain")
                    .text("state", "state");
            admin.print(
                    admin.get("/blobs/" + id),
                    found -> blobs.lines(found.get("blob")) + "\n\n" + chunks.rows(found.get("chunks")));
        }
    }
}
