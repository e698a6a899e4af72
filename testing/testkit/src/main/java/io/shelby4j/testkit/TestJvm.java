package io.shelby4j.testkit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Prepares JVM processes that use the same JDK and class path as the running tests. */
public final class TestJvm {
    private TestJvm() {}

    /** @param arguments the main class or source file, followed by its arguments */
    public static ProcessBuilder process(List<String> arguments) {
        return new ProcessBuilder(command(List.of(), arguments));
    }

    /** Returns the command line of a JVM that has these options as well as the usual ones. */
    public static List<String> command(List<String> jvmOptions, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(jdkTool("java"));
        // These processes run for seconds, so the optimising compiler would cost more time than it saves.
        command.add("-XX:TieredStopAtLevel=1");
        command.add("--enable-native-access=ALL-UNNAMED");
        command.addAll(jvmOptions);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(arguments);
        return command;
    }

    /** Returns the path of one of the JDK's programs, such as {@code keytool}. */
    public static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }
}
