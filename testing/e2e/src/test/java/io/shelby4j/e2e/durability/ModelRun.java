package io.shelby4j.e2e.durability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.Data;
import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.e2e.durability.ModelBucket.Version;
import io.shelby4j.e2e.durability.ModelBucket.Versioning;
import io.shelby4j.gateway.blobstore.content.ContentWriter;
import io.shelby4j.testkit.RawS3;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Runs random operations on one bucket, and compares each result with the model's. */
final class ModelRun {
    private static final List<String> KEYS = List.of("a", "a/b", "a/c/d", "a/c/e", "a0", "b/x", "c");
    private static final int LEAST_PART_BYTES = 5 * Data.MIB;

    private final TestNetwork network;
    private final RawS3 s3;
    private final String bucket;
    private final Random random;
    private final ModelBucket model = new ModelBucket();
    private final List<Upload> uploads = new ArrayList<>();

    private record Part(String body, String etag) {}

    private record Upload(String key, String id, NavigableMap<Integer, Part> parts) {}

    ModelRun(TestNetwork network, long seed) {
        this.network = network;
        this.s3 = network.raw();
        this.bucket = "/" + network.newBucket();
        this.random = new Random(seed);
    }

    /** @param mayVersion whether versioning may be turned on, which cannot be undone */
    void step(boolean mayVersion) {
        switch (random.nextInt(22)) {
            case 0, 1, 2 -> put();
            case 3, 4 -> copy();
            case 5, 6 -> delete();
            case 7, 8 -> pickFrom(model.versions()).ifPresent(this::deleteVersion);
            case 9, 10 -> get(pick(KEYS));
            case 11 -> pickFrom(model.versions()).ifPresent(this::getVersion);
            case 12 -> listKeys();
            case 13 -> listVersionsAndUploads();
            case 14, 15, 16 ->
                putPart(pickFrom(uploads).filter(_ -> random.nextInt(4) > 0).orElseGet(this::startUpload));
            case 17 -> pickFrom(uploads).ifPresent(random.nextInt(4) == 0 ? this::abort : this::complete);
            case 18 -> setVersioning(mayVersion);
            default -> network.run(pick(List.of("pack", "rewrite", "collect", "collect", "log")));
        }
    }

    void checkEverything() {
        listVersionsAndUploads();
        model.versions().forEach(this::getVersion);
    }

    void deleteEverything() {
        model.versions().forEach(this::deleteVersion);
        assertThat(s3.send("DELETE", bucket, "").outcome()).isEqualTo("204");
    }

    private void put() {
        String key = pick(KEYS);
        String body = body();
        Map<String, String> conditions = conditions(key);
        RawS3.Response response = s3.put(path(key), body, headers(conditions));
        written(key, body, model.admits(key, conditions), response);
    }

    private void copy() {
        String key = pick(KEYS);
        String from = pick(KEYS);
        Optional<Version> named = pickFrom(objects()).filter(_ -> random.nextBoolean());
        Optional<Version> source = named.or(() -> model.current(from));
        RawS3.Response response = s3.put(
                path(key),
                "",
                "x-amz-copy-source",
                named.map(this::path).orElse(path(from)),
                "x-amz-metadata-directive",
                "REPLACE");
        written(key, source.map(Version::body).orElse(null), source.isPresent() ? "200" : "404 NoSuchKey", response);
    }

    private void written(String key, String body, String outcome, RawS3.Response response) {
        assertThat(response.outcome()).as("a write of " + key).isEqualTo(outcome);
        if (response.status() == 200) {
            model.add(new Version(key, newId(response), body, etagIn(response)));
        }
    }

    private void delete() {
        String key = pick(KEYS);
        RawS3.Response response = s3.send("DELETE", path(key), "");
        assertThat(response.outcome()).isEqualTo("204");
        model.delete(key, newId(response));
    }

    private void deleteVersion(Version version) {
        assertThat(s3.send("DELETE", path(version), "").outcome()).isEqualTo("204");
        model.remove(version.key(), version.id());
    }

    private void get(String key) {
        Version version = model.current(key).orElse(null);
        if (version == null) {
            assertThat(s3.get(path(key)).outcome()).as(key).isEqualTo("404 NoSuchKey");
        } else if (version.body().isEmpty() || random.nextBoolean()) {
            assertRead(s3.get(path(key)), "200", version, version.body());
        } else {
            int[] range = rangeOf(version.body());
            assertRead(s3.get(path(key), "range", bytes(range)), "206", version, cut(version.body(), range));
        }
    }

    private void getVersion(Version version) {
        RawS3.Response response = s3.get(path(version));
        if (version.isMarker()) {
            assertThat(response.outcome()).isEqualTo("405 MethodNotAllowed");
        } else {
            assertRead(response, "200", version, version.body());
        }
    }

    private static void assertRead(RawS3.Response response, String outcome, Version version, String body) {
        assertThat(response.outcome()).as(version.key()).isEqualTo(outcome);
        assertThat(response.header("etag")).isEqualTo(version.etag());
        assertThat(response.body().equals(body))
                .as("the bytes of " + version.key())
                .isTrue();
    }

    private void listKeys() {
        String prefix = pick(List.of("", "a", "a/", "a/c/", "z"));
        boolean delimited = random.nextBoolean();
        int pageSize = 1 + random.nextInt(4);
        String query = "%s?list-type=2&max-keys=%d&prefix=%s%s"
                .formatted(bucket, pageSize, prefix, delimited ? "&delimiter=/" : "");
        List<String> listed = new ArrayList<>();
        for (String more = ""; more != null; ) {
            RawS3.Response page = s3.get(query + more);
            List<String> entries = Stream.concat(page.all("Key").stream(), page.all("CommonPrefixes><Prefix").stream())
                    .sorted()
                    .toList();
            assertThat(entries).hasSizeLessThanOrEqualTo(pageSize);
            listed.addAll(entries);
            more = page.all("NextContinuationToken").stream()
                    .map(token -> "&continuation-token=" + URLEncoder.encode(token, UTF_8))
                    .findFirst()
                    .orElse(null);
        }
        assertThat(listed).as(query).isEqualTo(model.list(prefix, delimited));
    }

    private void listVersionsAndUploads() {
        List<String> listed = new ArrayList<>();
        String query = bucket + "?versions&max-keys=" + (2 + random.nextInt(8));
        for (String more = ""; more != null; ) {
            RawS3.Response page = s3.get(query + more);
            for (int i = 0; i < page.all("Key").size(); i++) {
                listed.add(page.all("Key").get(i) + " " + page.all("VersionId").get(i) + " "
                        + page.all("IsLatest").get(i));
            }
            more = page.all("IsTruncated").contains("true")
                    ? "&key-marker=%s&version-id-marker=%s"
                            .formatted(
                                    page.all("NextKeyMarker").getFirst(),
                                    page.all("NextVersionIdMarker").getFirst())
                    : null;
        }
        List<String> expected = new ArrayList<>();
        String previous = null;
        for (Version version : model.versions()) {
            expected.add(
                    version.key() + " " + version.id() + " " + !version.key().equals(previous));
            previous = version.key();
        }
        assertThat(listed).isEqualTo(expected);
        assertThat(s3.get(bucket + "?uploads").all("UploadId"))
                .containsExactlyInAnyOrderElementsOf(
                        uploads.stream().map(Upload::id).toList());
    }

    private Upload startUpload() {
        String key = pick(KEYS);
        String id = s3.send("POST", path(key) + "?uploads", "").all("UploadId").getFirst();
        uploads.add(new Upload(key, id, new TreeMap<>()));
        return uploads.getLast();
    }

    private void putPart(Upload upload) {
        int number = 1 + random.nextInt(3);
        String target = path(upload) + "&partNumber=" + number;
        Optional<Version> source =
                pickFrom(objects()).filter(version -> !version.body().isEmpty() && random.nextBoolean());
        String body;
        RawS3.Response response;
        if (source.isPresent()) {
            int[] range = rangeOf(source.get().body());
            body = cut(source.get().body(), range);
            response = s3.put(
                    target, "", "x-amz-copy-source", path(source.get()), "x-amz-copy-source-range", bytes(range));
        } else {
            body = number == 1 && random.nextBoolean() ? noise(LEAST_PART_BYTES) : body();
            response = s3.put(target, body);
        }
        assertThat(response.outcome()).as(response.body()).isEqualTo("200");
        upload.parts().put(number, new Part(body, etagIn(response)));
    }

    private void complete(Upload upload) {
        NavigableMap<Integer, Part> chosen = new TreeMap<>(upload.parts());
        if (chosen.size() > 1 && random.nextBoolean()) {
            chosen.remove(pick(List.copyOf(chosen.keySet())));
        }
        boolean tooSmall = chosen.headMap(chosen.lastKey()).values().stream()
                .anyMatch(part -> part.body().length() < LEAST_PART_BYTES);
        Map<String, String> conditions = tooSmall ? Map.of() : conditions(upload.key());
        String parts = chosen.entrySet().stream()
                .map(part -> "<Part><PartNumber>%d</PartNumber><ETag>%s</ETag></Part>"
                        .formatted(part.getKey(), part.getValue().etag()))
                .collect(Collectors.joining("", "<CompleteMultipartUpload>", "</CompleteMultipartUpload>"));
        RawS3.Response response = s3.send("POST", path(upload), parts, headers(conditions));
        written(
                upload.key(),
                chosen.values().stream().map(Part::body).collect(Collectors.joining()),
                tooSmall ? "400 EntityTooSmall" : model.admits(upload.key(), conditions),
                response);
        if (response.status() == 200) {
            uploads.remove(upload);
        }
    }

    private void abort(Upload upload) {
        assertThat(s3.send("DELETE", path(upload), "").outcome()).isEqualTo("204");
        uploads.remove(upload);
    }

    private void setVersioning(boolean mayVersion) {
        if (mayVersion) {
            Versioning chosen = random.nextInt(3) == 0 ? Versioning.Suspended : Versioning.Enabled;
            String document = "<VersioningConfiguration><Status>" + chosen + "</Status></VersioningConfiguration>";
            assertThat(s3.put(bucket + "?versioning", document).outcome()).isEqualTo("200");
            model.setVersioning(chosen);
        }
    }

    private Map<String, String> conditions(String key) {
        return switch (random.nextInt(8)) {
            case 0 -> Map.of("if-none-match", "*");
            case 1 -> Map.of("if-match", "\"another\"");
            case 2 -> Map.of("if-match", model.current(key).map(Version::etag).orElse("\"none\""));
            default -> Map.of();
        };
    }

    private String newId(RawS3.Response response) {
        String id = Objects.requireNonNullElse(response.header("x-amz-version-id"), ModelBucket.NULL_ID);
        assertThat(!id.equals(ModelBucket.NULL_ID))
                .as("whether the version has an id")
                .isEqualTo(model.makesIds());
        return id;
    }

    private static String etagIn(RawS3.Response response) {
        return response.all("ETag").stream()
                .findFirst()
                .orElseGet(() -> response.header("etag"))
                .replace("&quot;", "\"");
    }

    /** Returns a body that is empty, small, or close to the largest size that is kept in the database. */
    private String body() {
        return noise(
                switch (random.nextInt(8)) {
                    case 0 -> 0;
                    case 1, 2 -> ContentWriter.INLINE_LIMIT_BYTES + random.nextInt(3);
                    default -> 1 + random.nextInt(40_000);
                });
    }

    private String noise(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return Data.text(bytes);
    }

    /** Chooses a range, as the offsets of its first and last bytes. */
    private int[] rangeOf(String body) {
        return random.ints(2, 0, body.length()).sorted().toArray();
    }

    private static String bytes(int[] range) {
        return "bytes=" + range[0] + "-" + range[1];
    }

    private static String cut(String body, int[] range) {
        return body.substring(range[0], range[1] + 1);
    }

    private static String[] headers(Map<String, String> headers) {
        return headers.entrySet().stream()
                .flatMap(header -> Stream.of(header.getKey(), header.getValue()))
                .toArray(String[]::new);
    }

    private List<Version> objects() {
        return model.versions().stream().filter(version -> !version.isMarker()).toList();
    }

    private String path(String key) {
        return bucket + "/" + key;
    }

    private String path(Version version) {
        return path(version.key()) + "?versionId=" + version.id();
    }

    private String path(Upload upload) {
        return path(upload.key()) + "?uploadId=" + upload.id();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private <T> Optional<T> pickFrom(List<T> choices) {
        return choices.isEmpty() ? Optional.empty() : Optional.of(pick(choices));
    }
}
