package io.shelby4j.e2e.compatibility;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.lang.classfile.AttributedElement;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.attribute.ExceptionsAttribute;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.reflect.AccessFlag;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/**
 * Describes the public Java API of this build as text: the public top-level classes of {@code io.shelby4j.sdk}, the other
 * types that the manual lists, and every type of ours that their public members name.
 *
 * <p>A line gives the kind of a declaration, its name and its attributes, all in the JVM's notation. A class is followed by
 * its members. {@link JavaApiComparison} reads this format.
 */
final class JavaApi {
    static final String FILE = "java-api.txt";

    /** The types in docs/compatibility.md and the SDK's guide that no signature of the SDK leads to. */
    private static final List<String> ALSO_PUBLIC = List.of(
            "io/shelby4j/chain/ChainException",
            "io/shelby4j/chain/KeyFile",
            "io/shelby4j/coding/ByteRange",
            "io/shelby4j/coding/Clay",
            "io/shelby4j/coding/Merkle",
            "io/shelby4j/coding/RangeProof",
            "io/shelby4j/coding/Recovery");

    private static final Pattern OUR_TYPE = Pattern.compile("io/shelby4j/[\\w/$]+");

    private JavaApi() {}

    static List<String> describe() throws IOException {
        Deque<String> pending = new ArrayDeque<>(ALSO_PUBLIC);
        for (Resource file :
                new PathMatchingResourcePatternResolver().getResources("classpath*:io/shelby4j/sdk/*.class")) {
            ClassModel type = ClassFile.of().parse(file.getContentAsByteArray());
            String name = type.thisClass().asInternalName();
            if (type.flags().has(AccessFlag.PUBLIC) && !name.contains("$")) {
                pending.add(name);
            }
        }
        SortedMap<String, List<String>> types = new TreeMap<>();
        while (!pending.isEmpty()) {
            String name = pending.remove();
            Resource file = new ClassPathResource(name + ".class");
            if (!types.containsKey(name) && file.exists()) {
                List<String> lines = describe(ClassFile.of().parse(file.getContentAsByteArray()));
                types.put(name, lines);
                OUR_TYPE.matcher(String.join("\n", lines)).results().forEach(named -> pending.add(named.group()));
            }
        }
        return types.values().stream().flatMap(List::stream).toList();
    }

    private static List<String> describe(ClassModel type) {
        List<String> lines = new ArrayList<>();
        for (FieldModel field : type.fields()) {
            if (isVisible(field.flags().flags())) {
                lines.add("    field " + field.fieldName() + " type=" + field.fieldType()
                        + flags(field.flags().flags()) + signature(field));
            }
        }
        for (MethodModel method : type.methods()) {
            if (isVisible(method.flags().flags())) {
                List<ClassEntry> thrown = method.findAttribute(Attributes.exceptions())
                        .map(ExceptionsAttribute::exceptions)
                        .orElse(List.of());
                lines.add("    method " + method.methodName() + " type=" + method.methodType()
                        + flags(method.flags().flags()) + signature(method) + classes("throws", thrown));
            }
        }
        lines.sort(null);
        lines.addFirst("class " + type.thisClass().asInternalName()
                + flags(type.flags().flags())
                + signature(type)
                + classes("extends", type.superclass().stream().toList())
                + classes("implements", type.interfaces()));
        return lines;
    }

    private static boolean isVisible(Set<AccessFlag> flags) {
        return (flags.contains(AccessFlag.PUBLIC) || flags.contains(AccessFlag.PROTECTED))
                && !flags.contains(AccessFlag.SYNTHETIC);
    }

    private static String flags(Set<AccessFlag> flags) {
        return attribute(
                "flags", flags.stream().sorted().map(flag -> flag.name().toLowerCase(Locale.ROOT)));
    }

    private static String signature(AttributedElement element) {
        return attribute(
                "signature",
                element.findAttribute(Attributes.signature()).stream()
                        .map(generic -> generic.signature().stringValue()));
    }

    private static String classes(String name, List<ClassEntry> classes) {
        return attribute(name, classes.stream().map(ClassEntry::asInternalName));
    }

    private static String attribute(String name, Stream<String> values) {
        String joined = values.collect(joining(","));
        return joined.isEmpty() ? "" : " " + name + "=" + joined;
    }
}
