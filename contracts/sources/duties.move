/// Duties, which are requests for a sample that a provider must answer on the chain. All slashing happens here.
module shelby::duties {
    use std::signer::address_of;
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::audit_terms;
    use shelby::blob_metadata;
    use shelby::earnings;
    use shelby::epoch_number;
    use shelby::placement_group_registry as groups;
    use shelby::samples::{Self, Sample};
    use shelby::storage_provider_registry as providers;
    use shelby::treasury;

    /// The account has no open duty of this number.
    const E_DUTY_NOT_FOUND: u64 = 1101;
    /// The answer was not signed by the chunk's provider for this epoch and sample.
    const E_ANSWER_NOT_SIGNED: u64 = 1102;
    /// The answer does not lead to the blob's root.
    const E_WRONG_ANSWER: u64 = 1103;
    /// The answer is right, too old, punished already, or about no sample of a live blob.
    const E_NO_EVIDENCE: u64 = 1104;

    /// A provider with this many open duties is assigned no more.
    const MAX_OPEN: u64 = 256;
    const REPORTER_DIVISOR: u64 = 10;

    /// A request for a sample. If `provider` is the auditee, the sample is from its own chunks. Otherwise `provider` is
    /// an auditor, and must show an answer that it reported as passed.
    struct Duty has copy, drop, store {
        id: u64,
        provider: address,
        auditee: address,
        epoch: u64,
        sample: Sample,
        /// The last epoch in which it may be answered.
        due: u64,
    }

    struct Duties has key { open: Table<address, vector<Duty>>, assigned: u64, last_forgery: Table<address, u64> }

    enum Offence has drop, store { MISSED_CHALLENGE, FALSE_REPORT, FORGED_PROOF }

    #[event]
    struct DutyAssignedEvent has drop, store { duty: Duty }

    #[event]
    struct DutiesClosedEvent has drop, store { ids: vector<u64> }

    #[event]
    struct ProviderSlashedEvent has drop, store { provider: address, epoch: u64, offence: Offence, amount: u64 }

    #[event]
    struct EvidenceRewardedEvent has drop, store { reporter: address, amount: u64 }

    fun init_module(publisher: &signer) {
        move_to(publisher, Duties { open: table::new(), assigned: 0, last_forgery: table::new() });
    }

    /// Answers a duty with a proof that the auditee signed. If the duty's blob has ended, any answer closes it.
    public entry fun answer_duty(provider: &signer, id: u64, proof: vector<u8>, signature: vector<u8>) acquires Duties {
        let open = get_duties(address_of(provider));
        let at = 0;
        while (at < open.length() && open[at].id != id) at += 1;
        assert!(at < open.length(), E_DUTY_NOT_FOUND);
        let duty = open.remove(at);
        if (duty.stands()) {
            assert!(duty.sample.is_signed(duty.auditee, duty.epoch, proof, signature), E_ANSWER_NOT_SIGNED);
            let blob = blob_metadata::get_blob(duty.sample.blob()).destroy_some();
            assert!(duty.sample.is_proved(&blob, &proof), E_WRONG_ANSWER);
        };
        borrow_global_mut<Duties>(@shelby).open.upsert(duty.provider, open);
        event::emit(DutiesClosedEvent { ids: vector[id] });
    }

    /// Reports a wrong answer that a provider signed in this epoch or the previous one. Anyone may call it. An honest
    /// provider verifies an answer before signing it, so a disk fault cannot cause this, and the signer is ejected at
    /// once.
    public entry fun submit_evidence(
        reporter: &signer, provider: address, epoch: u64, blob: u64, slot: u64, chunkset: u64, sample: u64,
        proof: vector<u8>, signature: vector<u8>,
    ) acquires Duties {
        let sample = samples::new(blob, slot, chunkset, sample);
        let found = blob_metadata::committed(blob);
        let last_forgery = &mut Duties[@shelby].last_forgery;
        let punished = if (last_forgery.contains(provider)) *last_forgery.borrow(provider) else 0;
        assert!(epoch > punished && epoch <= epoch_number::get() && epoch + 1 >= epoch_number::get(), E_NO_EVIDENCE);
        assert!(found.is_some() && sample.lies_in(found.borrow()), E_NO_EVIDENCE);
        assert!(sample.is_signed(provider, epoch, proof, signature), E_ANSWER_NOT_SIGNED);
        assert!(!sample.is_proved(found.borrow(), &proof), E_NO_EVIDENCE);

        last_forgery.upsert(provider, epoch);
        let amount = slash(provider, Offence::FORGED_PROOF, audit_terms::failure_penalty()) / REPORTER_DIVISOR;
        treasury::reward_from_forfeits(amount);
        earnings::credit(address_of(reporter), amount);
        event::emit(EvidenceRewardedEvent { reporter: address_of(reporter), amount });
    }

    #[view]
    public fun get_duties(provider: address): vector<Duty> acquires Duties {
        let open = &Duties[@shelby].open;
        if (open.contains(provider)) *open.borrow(provider) else vector[]
    }

    package fun assign(provider: address, auditee: address, samples: vector<Sample>) acquires Duties {
        if (samples.is_empty()) return;
        let open = get_duties(provider);
        let duties = &mut Duties[@shelby];
        let epoch = epoch_number::get();
        let due = epoch + audit_terms::response_epochs();
        samples.for_each_ref(|sample| if (open.length() < MAX_OPEN) {
            let duty = Duty { id: duties.assigned, provider, auditee, epoch, sample: *sample, due };
            duties.assigned += 1;
            open.push_back(duty);
            event::emit(DutyAssignedEvent { duty });
        });
        duties.open.upsert(provider, open);
    }

    /// Closes the provider's overdue duties, with a penalty for each whose blob still exists. Returns the number of
    /// duties examined.
    package fun enforce(provider: address): u64 acquires Duties {
        let (kept, ids, missed, unproved) = (vector[], vector[], 0, 0);
        let open = get_duties(provider);
        for (i in 0..open.length()) {
            let duty = &open[i];
            if (duty.due >= epoch_number::get()) {
                kept.push_back(*duty);
            } else {
                ids.push_back(duty.id);
                if (duty.stands()) { if (duty.auditee == provider) missed += 1 else unproved += 1 };
            }
        };
        if (ids.is_empty()) return open.length();
        borrow_global_mut<Duties>(@shelby).open.upsert(provider, kept);
        event::emit(DutiesClosedEvent { ids });
        if (missed > 0) { slash(provider, Offence::MISSED_CHALLENGE, missed * audit_terms::failure_penalty()); };
        if (unproved > 0) { slash(provider, Offence::FALSE_REPORT, unproved * audit_terms::false_report_penalty()); };
        open.length()
    }

    /// Whether the duty must still be answered. It lapses only when its blob ends, and not when the slot is handed
    /// over.
    fun stands(self: &Duty): bool { blob_metadata::committed(self.sample.blob()).is_some() }

    /// Returns the amount taken, which is less than the penalty if the stake is too small.
    fun slash(provider: address, offence: Offence, penalty: u64): u64 {
        let is_forger = &offence == &Offence::FORGED_PROOF;
        let amount = providers::slash(provider, penalty, is_forger);
        groups::review(provider);
        event::emit(ProviderSlashedEvent { provider, epoch: epoch_number::get(), offence, amount });
        amount
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
