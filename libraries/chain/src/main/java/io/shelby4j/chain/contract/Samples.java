package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.audit.Challenge;

/** The checking of answers to challenges. */
@MoveModule
public interface Samples {
    record Sample(BlobId blob, long slot, long chunkset, long sample) {
        public static Sample of(Challenge challenge) {
            return new Sample(challenge.blob(), challenge.slot().index(), challenge.chunkset(), challenge.sample());
        }

        public Challenge toChallenge() {
            return new Challenge(blob, new Slot((int) slot), (int) chunkset, (int) sample);
        }
    }
}
