package io.shelby4j.sdk;

import io.shelby4j.protocol.Amount;
import java.net.URI;

/** What a gateway holds to serve a blob to anyone, and the address at which it does. */
public record Sponsorship(URI url, Amount remaining) {}
