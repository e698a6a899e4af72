package io.shelby4j.gateway.http;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.springframework.http.MediaTypeFactory;

/** Decides which content a browser may display. Everything else is sent as an attachment. */
public final class ContentTypes {
    private static final Pattern MEDIA = Pattern.compile("(video|audio|image)/[\\w.+-]+");
    private static final Set<String> INERT =
            Set.of("text/plain", "text/vtt", "application/json", "application/ogg", "application/vnd.apple.mpegurl");

    private ContentTypes() {}

    /**
     * Returns the content type that the name suggests, unless that type can hold a script, as HTML, SVG and PDF can.
     */
    public static Optional<String> harmless(String name) {
        return MediaTypeFactory.getMediaType(name).flatMap(type -> ifHarmless(type.toString()));
    }

    /** Returns the type without its parameters, unless that type can hold a script. */
    public static Optional<String> ifHarmless(String type) {
        String bare = type.split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
        return Optional.of(bare)
                .filter(_ -> INERT.contains(bare) || (MEDIA.matcher(bare).matches() && !bare.contains("xml")));
    }
}
