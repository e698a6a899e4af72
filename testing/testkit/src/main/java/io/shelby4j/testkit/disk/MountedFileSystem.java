package io.shelby4j.testkit.disk;

import java.io.File;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.WatchService;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.spi.FileSystemProvider;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file system whose paths behave like real ones, but whose operations go to a {@link Mount}. */
final class MountedFileSystem extends FileSystem {
    private final Mount mount;
    private final SimulatedDisk disk;

    MountedFileSystem(Mount mount, SimulatedDisk disk) {
        this.mount = mount;
        this.disk = disk;
    }

    Path wrap(Path real) {
        return (Path) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Path.class}, new Wrapped(this, real));
    }

    static Object unwrap(Object value) {
        return value instanceof Path && Proxy.isProxyClass(value.getClass())
                ? ((Wrapped) Proxy.getInvocationHandler(value)).real()
                : value;
    }

    private record Wrapped(MountedFileSystem paths, Path real) implements InvocationHandler {
        @Override
        public Object invoke(Object self, Method method, Object @Nullable [] arguments) throws Throwable {
            return switch (method.getName()) {
                case "getFileSystem" -> paths;
                case "toFile" -> paths.file(real);
                case "equals" ->
                    arguments != null
                            && arguments[0] instanceof Path other
                            && paths.equals(other.getFileSystem())
                            && real.equals(unwrap(other));
                default -> {
                    try {
                        Object result = method.invoke(
                                real,
                                arguments == null
                                        ? null
                                        : Stream.of(arguments)
                                                .map(MountedFileSystem::unwrap)
                                                .toArray());
                        yield result instanceof Path path ? paths.wrap(path) : result;
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                }
            };
        }
    }

    /** The result may be used only to read sizes, because a write through it would not be tracked. */
    @SuppressWarnings("serial")
    private File file(Path real) {
        return new File(real.toString()) {
            @Override
            public long getUsableSpace() {
                return disk.has(SimulatedDisk.Trouble.FULL) ? 0 : super.getUsableSpace();
            }
        };
    }

    @Override
    public FileSystemProvider provider() {
        return mount;
    }

    @Override
    public Path getPath(String first, String... more) {
        return wrap(Path.of(first, more));
    }

    @Override
    public Set<String> supportedFileAttributeViews() {
        return Set.of("basic");
    }

    @Override
    public String getSeparator() {
        return File.separator;
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public boolean isReadOnly() {
        return false;
    }

    @Override
    public void close() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Iterable<Path> getRootDirectories() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Iterable<FileStore> getFileStores() {
        throw new UnsupportedOperationException();
    }

    @Override
    public PathMatcher getPathMatcher(String pattern) {
        throw new UnsupportedOperationException();
    }

    @Override
    public UserPrincipalLookupService getUserPrincipalLookupService() {
        throw new UnsupportedOperationException();
    }

    @Override
    public WatchService newWatchService() {
        throw new UnsupportedOperationException();
    }
}
