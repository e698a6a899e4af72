package io.shelby4j.channels;

import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.protocol.Address;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The accounts whose keys this service holds. */
final class OperatorAccounts {
    private final Map<Address, BlockingAccount> accounts = new LinkedHashMap<>();

    OperatorAccounts(BlockingContract contract, List<Path> keyFiles) {
        keyFiles.stream().map(KeyFile::read).forEach(key -> accounts.put(key.address(), contract.as(key)));
    }

    Set<Address> addresses() {
        return accounts.keySet();
    }

    BlockingAccount account(Address address) {
        BlockingAccount account = accounts.get(address);
        if (account == null) {
            throw new IllegalArgumentException("the key of " + address + " is not among shelby.channels.key-files");
        }
        return account;
    }
}
