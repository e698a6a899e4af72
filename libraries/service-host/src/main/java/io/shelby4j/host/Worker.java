package io.shelby4j.host;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A background job that is repeated in rounds. Its rounds run one at a time on a virtual thread, so they may block. A
 * round that fails is logged, and the next round tries again.
 *
 * <p>A worker made with the constructor runs on every replica of its service. A {@link #shared} worker runs on one
 * replica at a time.
 */
public final class Worker {
    private final String name;
    private final Duration pause;
    private final Runnable round;
    private final @Nullable SharedSchedule schedule;

    private final Runnable whenSkipped;

    /** @param pause the time between the end of one round and the start of the next */
    public Worker(String name, Duration pause, Runnable round) {
        this(name, pause, round, null, () -> {});
    }

    private Worker(
            String name, Duration pause, Runnable round, @Nullable SharedSchedule schedule, Runnable whenSkipped) {

        this.name = name;
        this.pause = pause;
        this.round = round;
        this.schedule = schedule;

        this.whenSkipped = whenSkipped;
    }

    /**
     * Returns a worker whose rounds are shared among all the replicas that use this database. After a round has
     * succeeded on any replica, no timer starts another until the pause is over. The database must have the table that
     * {@link SharedSchedule} describes.
     *
     * <p>A round holds the {@linkplain Database#exclusively lock} that has the worker's name, so it must not try to take
     * that lock itself.
     */
    public static Worker shared(Database database, String name, Duration pause, Runnable round) {
        return new Worker(name, pause, round, new SharedSchedule(database, name, pause), () -> {});
    }

    /**
     * Returns a copy that runs {@code action} whenever this replica leaves a shared round to another replica. Use it to
     * refresh in-memory state that a round would have refreshed. If the action throws, that counts as a failed round.
     */
    public Worker whenSkipped(Runnable action) {
        return new Worker(name, pause, round, schedule, action);
    }

    public String name() {
        return name;
    }

    public Duration pause() {
        return pause;
    }

    public Runnable round() {
        return round;
    }

    @Nullable
    SharedSchedule schedule() {
        return schedule;
    }

    Runnable skipAction() {
        return whenSkipped;
    }
}
