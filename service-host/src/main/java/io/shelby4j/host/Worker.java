package io.shelby4j.host;

import java.time.Duration;

/**
 * A background job. Its rounds run one at a time on a virtual thread, so they may block. A round that fails is logged,
 * and the next one tries again.
 *
 * @param pause the time between the end of one round and the start of the next
 */
public record Worker(String name, Duration pause, Runnable round) {}
