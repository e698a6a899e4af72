package io.shelby4j.storage.volume;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.invoke.MethodHandle;
import java.nio.file.FileSystems;
import java.nio.file.Path;

/**
 * Asks Linux to start writing a file's new bytes to disk while more are arriving, so that the final sync has little
 * left to do. This is only a hint. Unlike an early sync it does not wait, and it leaves any write error for the final
 * sync to report.
 */
final class WriteBehind {
    private static final boolean SUPPORTED = System.getProperty("os.name").equals("Linux");

    private WriteBehind() {}

    static void start(Path file, long at, long bytes) {
        if (SUPPORTED && file.getFileSystem().equals(FileSystems.getDefault())) {
            Linux.start(file.toString(), at, bytes);
        }
    }

    @SuppressWarnings("restricted")
    private static final class Linux {
        private static final int O_RDONLY_CLOEXEC = 0x80000;
        private static final int SYNC_FILE_RANGE_WRITE = 2;

        private static final MethodHandle OPEN =
                link("open", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT), Linker.Option.firstVariadicArg(2));
        private static final MethodHandle SYNC_FILE_RANGE =
                link("sync_file_range", FunctionDescriptor.ofVoid(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));
        private static final MethodHandle CLOSE = link("close", FunctionDescriptor.ofVoid(JAVA_INT));

        private static MethodHandle link(String name, FunctionDescriptor type, Linker.Option... options) {
            Linker linker = Linker.nativeLinker();
            return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
        }

        static void start(String file, long at, long bytes) {
            try (Arena arena = Arena.ofConfined()) {
                int descriptor = (int) OPEN.invokeExact(arena.allocateFrom(file), O_RDONLY_CLOEXEC);
                if (descriptor >= 0) {
                    SYNC_FILE_RANGE.invokeExact(descriptor, at, bytes, SYNC_FILE_RANGE_WRITE);
                    CLOSE.invokeExact(descriptor);
                }
            } catch (Throwable e) {
                throw new IllegalStateException("a call to the C library failed", e);
            }
        }
    }
}
