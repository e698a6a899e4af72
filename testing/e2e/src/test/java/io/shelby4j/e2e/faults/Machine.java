package io.shelby4j.e2e.faults;

/**
 * The machine on which one process of a {@link Site} runs. A thread that kills it must hold its monitor until it has
 * started again.
 */
sealed interface Machine permits ServiceMachine, PostgresMachine {
    /** Cuts the process off from its peers and its disks, without closing its connections. Returns at once. */
    void halt();

    /** Halts the process if it is still running, and resets its connections. */
    void kill();

    /** Starts the process, and returns once it is serving. */
    void start();
}
