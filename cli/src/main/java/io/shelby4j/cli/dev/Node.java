package io.shelby4j.cli.dev;

/** One instance of a service in a local network. */
public sealed interface Node permits EmbeddedNode, ProcessNode {
    /** Returns once the service is serving. */
    void start();

    void stop();
}
