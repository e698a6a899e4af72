package io.shelby4j.sdk;

import io.shelby4j.protocol.Amount;
import java.net.URI;

/** The URL at which a gateway serves a sponsored blob to anyone, and the money that is left to pay for it. */
public record Sponsorship(URI url, Amount remaining) {}
