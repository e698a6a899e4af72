package io.shelby4j.gateway.http;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.springframework.http.MediaTypeFactory;

/** Which blobs a browser may show. The rest are only ever saved. */
public final class ContentTypes {
    private static final Pattern MEDIA = Pattern.compile("(video|audio|image)/[\\w.+-]+");
    private static final Set<String> INERT =
            Set.of("text/plain", "text/vtt", "application/json", "application/ogg", "application/vnd.apple.mpegurl");

    private ContentTypes() {}

    /** The type that the name suggests, if nothing of that type can hold a script, as HTML, SVG and PDF can. */
    public static Optional<String> harmless(String name) {
        return MediaTypeFactory.getMediaType(name).flatMap(type -> ifHarmless(type.toString()));
    }

    /** The type without its parameters, on the same condition. */
    public static Optional<String> ifHarmless(String type) {
        String bare = type.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        return Optional.of(bare)
                .filter(_ -> INERT.contains(bare) || (MEDIA.matcher(bare).matches() && !bare.contains("xml")));
    }
}
