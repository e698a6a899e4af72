package io.shelby4j.e2e.nativeapi;

import io.shelby4j.e2e.TestNetwork;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an account and a folder of its own on the shared network. */
abstract class CustomerTest {
    static final long CHUNK_PRICE = 15_000;

    final TestNetwork network = TestNetwork.shared();

    @TempDir
    Path folder;

    Customer customer;

    @BeforeEach
    void createCustomer() {
        customer = new Customer(network, folder);
    }

    @AfterEach
    void closeCustomer() {
        customer.close();
    }
}
