package io.shelby4j.storage.volume;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Path;

/** Cheaper ways to write that Linux offers. Elsewhere they do nothing, and the ordinary calls do all the work. */
final class LinuxIo {
    private static final boolean SUPPORTED = System.getProperty("os.name").equals("Linux");

    /** Zero on a processor for which the value is not known. */
    private static final int O_DIRECT = switch (System.getProperty("os.arch")) {
        case "amd64" -> 0x4000;
        case "aarch64" -> 0x10000;
        default -> 0;
    };

    private LinuxIo() {}

    /**
     * Starts writing a file's new bytes to disk while more are arriving, so that the final sync has little left to do. Unlike
     * an early sync it does not wait, and it leaves any write error for the final sync to report.
     */
    static void startWriteBack(Path file, long at, long bytes) {
        if (supports(file)) {
            LibC.startWriteBack(file.toString(), at, bytes);
        }
    }

    /**
     * Writes without filling the page cache, and returns whether all the bytes were written. They still need a sync. If this
     * fails, as it does on some file systems, an ordinary write either succeeds or reports the reason.
     *
     * <p>The JDK's own direct I/O is not used, since it reads the mount table each time that it opens a file.
     */
    static boolean tryWriteDirect(Path file, long at, ByteBuffer bytes) {
        return supports(file)
                && O_DIRECT != 0
                && bytes.isDirect()
                && LibC.writeDirect(file.toString(), at, MemorySegment.ofBuffer(bytes));
    }

    private static boolean supports(Path file) {
        return SUPPORTED && file.getFileSystem().equals(FileSystems.getDefault());
    }

    @SuppressWarnings("restricted")
    private static final class LibC {
        private static final int O_WRONLY = 1;
        private static final int O_CLOEXEC = 0x80000;
        private static final int SYNC_FILE_RANGE_WRITE = 2;

        private static final MethodHandle OPEN =
                link("open", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_INT), Linker.Option.firstVariadicArg(2));
        private static final MethodHandle PWRITE =
                link("pwrite", FunctionDescriptor.of(JAVA_LONG, JAVA_INT, ADDRESS, JAVA_LONG, JAVA_LONG));
        private static final MethodHandle SYNC_FILE_RANGE =
                link("sync_file_range", FunctionDescriptor.ofVoid(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));
        private static final MethodHandle CLOSE = link("close", FunctionDescriptor.ofVoid(JAVA_INT));

        private static MethodHandle link(String name, FunctionDescriptor type, Linker.Option... options) {
            Linker linker = Linker.nativeLinker();
            return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type, options);
        }

        static void startWriteBack(String file, long at, long bytes) {
            try (Arena arena = Arena.ofConfined()) {
                int descriptor = (int) OPEN.invokeExact(arena.allocateFrom(file), O_CLOEXEC);
                if (descriptor >= 0) {
                    SYNC_FILE_RANGE.invokeExact(descriptor, at, bytes, SYNC_FILE_RANGE_WRITE);
                    CLOSE.invokeExact(descriptor);
                }
            } catch (Throwable e) {
                throw new IllegalStateException("a call to the C library failed", e);
            }
        }

        static boolean writeDirect(String file, long at, MemorySegment bytes) {
            try (Arena arena = Arena.ofConfined()) {
                int descriptor = (int) OPEN.invokeExact(arena.allocateFrom(file), O_WRONLY | O_CLOEXEC | O_DIRECT);
                if (descriptor < 0) {
                    return false;
                }
                long written = (long) PWRITE.invokeExact(descriptor, bytes, bytes.byteSize(), at);
                CLOSE.invokeExact(descriptor);
                return written == bytes.byteSize();
            } catch (Throwable e) {
                throw new IllegalStateException("a call to the C library failed", e);
            }
        }
    }
}
