package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The full name of a function or struct. Its address is compared as bytes, since nodes drop leading zeros. */
public record MemberId(Address address, String module, String name) {
    private static final Pattern TEXT = Pattern.compile("(0x\\p{XDigit}{1,64})::(\\w+)::(\\w+)");

    /** Returns empty for any other text, including the name of a generic type. */
    public static Optional<MemberId> tryParse(String text) {
        Matcher parts = TEXT.matcher(text);
        return parts.matches()
                ? Optional.of(new MemberId(Address.of(parts.group(1)), parts.group(2), parts.group(3)))
                : Optional.empty();
    }

    public static MemberId parse(String text) {
        return tryParse(text)
                .orElseThrow(() -> new IllegalArgumentException("'" + text + "' is not address::module::name"));
    }

    static String text(Address address, String module, String name) {
        return (address.equals(ModuleId.FRAMEWORK) ? "0x1" : address) + "::" + module + "::" + name;
    }

    @Override
    public String toString() {
        return text(address, module, name);
    }
}
