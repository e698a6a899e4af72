package io.shelby4j.cli.planning;

/** A provider's behaviour: how much it stores, when it fetches what it lacks, and what it reports about its peers. */
public enum Strategy {
    HONEST("honest", 1, Fetching.NEVER, Reporting.TRUTH),
    STORES_NOTHING("stores nothing", 0, Fetching.NEVER, Reporting.TRUTH),
    STORES_PART("stores 90%", 0.9, Fetching.NEVER, Reporting.TRUTH),
    DODGES_SLASHING("stores 90%, fetches for the chain", 0.9, Fetching.FOR_THE_CHAIN, Reporting.TRUTH),
    FETCHES("fetches when challenged", 0, Fetching.ALWAYS, Reporting.TRUTH),
    APPROVES("approves everyone unchecked", 1, Fetching.NEVER, Reporting.PASS_ALL),
    ACCUSES("accuses everyone", 1, Fetching.NEVER, Reporting.FAIL_ALL),
    COLLUDES("colludes, and stores nothing", 0, Fetching.NEVER, Reporting.PASS_FRIENDS),
    TRUSTS_FRIENDS("colludes, and stores all", 1, Fetching.NEVER, Reporting.PASS_FRIENDS);

    enum Fetching {
        NEVER,
        FOR_THE_CHAIN,
        ALWAYS
    }

    enum Reporting {
        TRUTH,
        PASS_ALL,
        FAIL_ALL,
        /** Passes those of its own strategy unchecked, and tells the truth about the others. */
        PASS_FRIENDS
    }

    private final String description;
    private final double kept;
    private final Fetching fetching;
    private final Reporting reporting;

    Strategy(String description, double kept, Fetching fetching, Reporting reporting) {
        this.description = description;
        this.kept = kept;
        this.fetching = fetching;
        this.reporting = reporting;
    }

    public String description() {
        return description;
    }

    /** The part of its chunks that it stores. */
    double kept() {
        return kept;
    }

    Fetching fetching() {
        return fetching;
    }

    /**
     * Returns how it reports on this auditee, with {@link Reporting#PASS_FRIENDS} resolved to one of the other values.
     */
    Reporting reportOn(Strategy auditee) {
        if (reporting != Reporting.PASS_FRIENDS) {
            return reporting;
        }
        return auditee == this ? Reporting.PASS_ALL : Reporting.TRUTH;
    }
}
