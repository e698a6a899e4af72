package io.shelby4j.e2e.faults;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The calls that clients made on one key, and a check that they are linearizable, that is, that a single register could
 * have given those answers.
 *
 * <p>The check visits the calls and answers in order of time. It keeps every state that the register could be in, which
 * is its value and the set of open calls that have taken effect. Each answer rules out the states in which its call
 * could not have taken effect.
 *
 * <p>An unanswered write may take effect at any later time, or never. If it wrote a value, it matters only if some read
 * saw that value, and it is then treated as having ended with the first such read. Unanswered deletes are
 * interchangeable, so a state only counts how many of them it needs to explain the reads that found nothing.
 */
final class History {
    static final long ABSENT = 0;
    static final long NO_ANSWER = Long.MAX_VALUE;

    private final Queue<Call> calls = new ConcurrentLinkedQueue<>();

    /** Every write except a delete has a unique value. The times come from a counter, so no two are equal. */
    record Call(boolean writes, long value, long began, long ended) {
        @Override
        public String toString() {
            return "%s %s from %d to %s"
                    .formatted(
                            writes ? "write" : "read",
                            value == ABSENT ? "nothing" : value,
                            began,
                            ended == NO_ANSWER ? "?" : ended);
        }
    }

    private record Event(long time, Call call, boolean isAnswer) {}

    private record State(long value, Set<Call> done) {
        State after(Call call) {
            Set<Call> more = new HashSet<>(done);
            more.add(call);
            return new State(call.value, more);
        }

        State without(Call call) {
            Set<Call> fewer = new HashSet<>(done);
            fewer.remove(call);
            return new State(value, fewer);
        }
    }

    void add(Call call) {
        calls.add(call);
    }

    /** Describes the first answer that no order of the calls can explain, with the calls that preceded it. */
    Optional<String> violation() {
        Map<State, Integer> states = Map.of(new State(ABSENT, Set.of()), 0);
        Set<Call> open = new HashSet<>();
        int openDeletes = 0;
        for (Event event : events()) {
            if (event.isAnswer) {
                states = answer(event.call, states, open, openDeletes);
                open.remove(event.call);
                if (states.isEmpty()) {
                    return Optional.of(event.call + " is impossible after " + leadingUpTo(event.time));
                }
            } else if (event.call.ended == NO_ANSWER) {
                openDeletes++;
            } else {
                open.add(event.call);
            }
        }
        return Optional.empty();
    }

    private List<Event> events() {
        Map<Long, Long> firstSeen = new HashMap<>();
        calls.stream().filter(call -> !call.writes).forEach(read -> firstSeen.merge(read.value, read.ended, Math::min));
        List<Event> events = new ArrayList<>();
        for (Call call : calls) {
            if (call.ended == NO_ANSWER && call.value != ABSENT) {
                if (firstSeen.getOrDefault(call.value, -1L) < call.began) {
                    continue;
                }
                call = new Call(true, call.value, call.began, firstSeen.get(call.value));
            }
            events.add(new Event(call.began, call, false));
            if (call.ended != NO_ANSWER) {
                events.add(new Event(call.ended, call, true));
            }
        }
        events.sort(Comparator.comparingLong(Event::time));
        return events;
    }

    /**
     * Returns the states that are possible after an answer, each with the fewest unanswered deletes needed to reach it.
     */
    private static Map<State, Integer> answer(Call answered, Map<State, Integer> before, Set<Call> open, int deletes) {
        Map<State, Integer> after = new HashMap<>();
        Map<State, Integer> reached = new HashMap<>(before);
        Deque<State> work = new ArrayDeque<>(before.keySet());
        for (State state = work.poll(); state != null; state = work.poll()) {
            int used = reached.get(state);
            if (state.done.contains(answered)) {
                after.merge(state.without(answered), used, Math::min);
                continue;
            }
            for (Call call : open) {
                boolean fits = call.writes || call.value == state.value;
                int needed = fits ? used : used + 1;
                if (!state.done.contains(call) && (fits || (call.value == ABSENT && needed <= deletes))) {
                    State next = state.after(call);
                    if (needed < reached.getOrDefault(next, Integer.MAX_VALUE)) {
                        reached.put(next, needed);
                        work.add(next);
                    }
                }
            }
        }
        return after;
    }

    private List<Call> leadingUpTo(long time) {
        List<Call> earlier = calls.stream()
                .filter(call -> call.began < time)
                .sorted(Comparator.comparingLong(Call::began))
                .toList();
        return earlier.subList(Math.max(0, earlier.size() - 20), earlier.size());
    }
}
