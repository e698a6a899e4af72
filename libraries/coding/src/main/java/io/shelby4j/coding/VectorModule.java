package io.shelby4j.coding;

/**
 * Makes the JDK's Vector API module available.
 *
 * <p>The supported way is to start the JVM with {@code --add-modules=jdk.incubator.vector}, but the JVM then prints a
 * warning that no option turns off. A {@link ModuleLayer} made with the public API cannot take its place, because the
 * module needs internal packages that {@code java.base} exports only to modules that it knows at startup.
 *
 * <p>The {@code shelby4j} command therefore passes {@code --add-exports=java.base/jdk.internal.module=ALL-UNNAMED}
 * instead, and this class calls the method with which the JVM loads its own modules on demand. That defines the module
 * in the boot class loader, where the JIT compiler treats it exactly as if it had been added at startup. The method is
 * internal to the JDK, so it is used only if that option was given, and the build tests that it still works.
 */
final class VectorModule {
    private static final String NAME = "jdk.incubator.vector";
    private static final String LOADER_PACKAGE = "jdk.internal.module";

    private VectorModule() {}

    /** Loads the module if that is needed and allowed, and returns whether it can be used. */
    static boolean load() {
        if (ModuleLayer.boot().findModule(NAME).isPresent()) {
            return true;
        }
        if (!Object.class.getModule().isExported(LOADER_PACKAGE, VectorModule.class.getModule())) {
            return false;
        }
        try {
            Class.forName(LOADER_PACKAGE + ".Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, NAME);
            return true;
        } catch (ReflectiveOperationException e) {
            System.getLogger(VectorModule.class.getName())
                    .log(
                            System.Logger.Level.WARNING,
                            "Erasure coding will be slow, because " + NAME
                                    + " could not be loaded. Start the JVM with --add-modules=" + NAME,
                            e);
            return false;
        }
    }
}
