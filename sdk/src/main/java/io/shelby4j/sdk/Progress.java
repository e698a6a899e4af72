package io.shelby4j.sdk;

/** Told how far a transfer has got, by one thread at a time. */
public interface Progress {
    Progress NONE = (_, _, _) -> {};

    enum Stage {
        HASHING,
        SENDING,
        RECEIVING
    }

    void update(Stage stage, long doneBytes, long totalBytes);
}
