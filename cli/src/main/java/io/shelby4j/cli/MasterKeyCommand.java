package io.shelby4j.cli;

import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import picocli.CommandLine.Command;

@Command(name = "master-key", description = "Prints a new master key, as a line for a gateway's master key file.")
final class MasterKeyCommand implements Runnable {
    @Override
    public void run() {
        System.out.print(MasterKeys.newLine());
    }
}
