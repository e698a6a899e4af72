package io.shelby4j.sdk;

/** Receives the progress of a transfer. It is called by one thread at a time. */
public interface Progress {
    Progress NONE = (_, _, _) -> {};

    enum Stage {
        HASHING,
        SENDING,
        RECEIVING
    }

    void update(Stage stage, long doneBytes, long totalBytes);
}
