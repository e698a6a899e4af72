package io.shelby4j.e2e.faults;

/** Where one process of a {@link Site} runs. Whoever kills it holds its monitor until it has started again. */
sealed interface Machine permits ServiceMachine, PostgresMachine {
    /** Stops it dead, as far as its peers and its disks can tell, and tells nobody. Returns at once. */
    void halt();

    /** Halts it if need be, and lets its peers find their connections gone. */
    void kill();

    /** Returns once it serves, or throws. */
    void start();
}
