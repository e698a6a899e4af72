package io.shelby4j.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Percent-encoding. */
public final class UriText {
    private UriText() {}

    /** Decodes text that has one character for each byte. A plus stays a plus. */
    public static String decode(String raw) {
        ByteBuffer bytes = ByteBuffer.allocate(raw.length());
        try {
            int at = 0;
            while (at < raw.length()) {
                boolean escape = raw.charAt(at) == '%';
                bytes.put((byte) (escape ? HexFormat.fromHexDigits(raw, at + 1, at + 3) : raw.charAt(at)));
                at += escape ? 3 : 1;
            }
            return UTF_8.newDecoder().decode(bytes.flip()).toString();
        } catch (CharacterCodingException | IllegalArgumentException | IndexOutOfBoundsException _) {
            throw ObjectError.InvalidURI.exception();
        }
    }

    /** In a query, a plus is a space. */
    public static List<Map.Entry<String, String>> parseQuery(String raw) {
        return Stream.of(raw.replace('+', ' ').split("&"))
                .filter(pair -> !pair.isEmpty())
                .map(pair -> pair.split("=", 2))
                .map(pair -> Map.entry(decode(pair[0]), pair.length > 1 ? decode(pair[1]) : ""))
                .toList();
    }

    /** Escapes all but RFC 3986's unreserved characters. */
    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8)
                .replace("+", "%20")
                .replace("*", "%2A")
                .replace("%7E", "~");
    }

    public static String encodePath(String text) {
        return encode(text).replace("%2F", "/");
    }
}
