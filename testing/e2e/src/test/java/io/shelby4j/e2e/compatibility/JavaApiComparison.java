package io.shelby4j.e2e.compatibility;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiConstructor;
import japicmp.model.JApiMethod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.attribute.ExceptionsAttribute;
import java.lang.classfile.attribute.SignatureAttribute;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;

/**
 * Compares two descriptions from {@link JavaApi} with japicmp. Since japicmp reads only jars, each description is first
 * turned into a jar of classes that have declarations and no code.
 */
final class JavaApiComparison {
    private JavaApiComparison() {}

    /** The changes that would stop a program written against the release from linking or compiling. */
    static List<String> breakingChanges(List<String> released, List<String> current) throws IOException {
        List<String> changes = new ArrayList<>();
        for (JApiClass type : new JarArchiveComparator(new JarArchiveComparatorOptions())
                .compare(jar("released", released), jar("current", current))) {
            String name = type.getFullyQualifiedName();
            collect(name, type, changes);
            collect(name, type.getSuperclass(), changes);
            type.getInterfaces().forEach(implemented -> collect(name, implemented, changes));
            type.getFields().forEach(field -> collect(name + "." + field.getName(), field, changes));
            for (JApiConstructor constructor : type.getConstructors()) {
                collect(name + ".<init>", constructor, changes);
                constructor.getParameters().forEach(parameter -> collect(name + ".<init>", parameter, changes));
            }
            for (JApiMethod method : type.getMethods()) {
                String member = name + "." + method.getName();
                collect(member, method, changes);
                collect(member, method.getReturnType(), changes);
                method.getParameters().forEach(parameter -> collect(member, parameter, changes));
            }
        }
        return changes;
    }

    private static void collect(String name, JApiCompatibility element, List<String> changes) {
        element.getCompatibilityChanges().stream()
                .filter(JavaApiComparison::isBreaking)
                .forEach(change -> changes.add(name + ": " + change.getType()));
    }

    /** A changed type argument breaks callers' source, although japicmp rates it as compatible. */
    private static boolean isBreaking(JApiCompatibilityChange change) {
        return !change.isBinaryCompatible()
                || !change.isSourceCompatible()
                || change.getType().name().endsWith("GENERICS_CHANGED");
    }

    private static JApiCmpArchive jar(String name, List<String> description) throws IOException {
        List<List<Declaration>> types = new ArrayList<>();
        for (String line : description) {
            Declaration declaration = new Declaration(List.of(line.strip().split(" ")));
            if (declaration.kind().equals("class")) {
                types.add(new ArrayList<>());
            }
            types.getLast().add(declaration);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream jar = new JarOutputStream(bytes)) {
            for (List<Declaration> type : types) {
                String className = type.getFirst().name();
                jar.putNextEntry(new JarEntry(className + ".class"));
                jar.write(ClassFile.of()
                        .build(
                                ClassDesc.ofInternalName(className),
                                builder -> type.forEach(declaration -> add(declaration, builder))));
            }
        }
        return new JApiCmpArchive(bytes.toByteArray(), name, name);
    }

    private static void add(Declaration declaration, ClassBuilder builder) {
        Optional<SignatureAttribute> signature = declaration
                .values("signature")
                .findFirst()
                .map(text -> SignatureAttribute.of(builder.constantPool().utf8Entry(text)));
        switch (declaration.kind()) {
            case "class" -> {
                builder.withFlags(declaration.flags())
                        .withSuperclass(declaration.classes("extends").getFirst())
                        .withInterfaceSymbols(declaration.classes("implements"));
                signature.ifPresent(builder::with);
            }
            case "field" ->
                builder.withField(declaration.name(), ClassDesc.ofDescriptor(declaration.type()), field -> {
                    field.withFlags(declaration.flags());
                    signature.ifPresent(field::with);
                });
            case "method" ->
                builder.withMethod(
                        declaration.name(),
                        MethodTypeDesc.ofDescriptor(declaration.type()),
                        declaration.flags(),
                        method -> {
                            method.with(ExceptionsAttribute.ofSymbols(declaration.classes("throws")));
                            signature.ifPresent(method::with);
                        });
            default -> throw new IllegalArgumentException("not a class, a field or a method: " + declaration);
        }
    }

    /** One line of a description. */
    private record Declaration(List<String> words) {
        String kind() {
            return words.getFirst();
        }

        String name() {
            return words.get(1);
        }

        String type() {
            return values("type").findFirst().orElseThrow();
        }

        int flags() {
            return values("flags")
                    .mapToInt(flag ->
                            AccessFlag.valueOf(flag.toUpperCase(Locale.ROOT)).mask())
                    .sum();
        }

        List<ClassDesc> classes(String attribute) {
            return values(attribute).map(ClassDesc::ofInternalName).toList();
        }

        Stream<String> values(String attribute) {
            return words.stream()
                    .filter(word -> word.startsWith(attribute + "="))
                    .flatMap(word ->
                            Stream.of(word.substring(attribute.length() + 1).split(",")));
        }
    }
}
