package io.shelby4j.localnet.api;

import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.shelby4j.chain.stream.proto.GetTransactionsRequest;
import io.shelby4j.chain.stream.proto.RawDataGrpc;
import io.shelby4j.chain.stream.proto.TransactionsResponse;
import io.shelby4j.localnet.ledger.Ledger;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/** Serves {@code aptos.indexer.v1.RawData/GetTransactions}. */
public final class StreamServer implements AutoCloseable {
    private static final Metadata.Key<String> AUTHORIZATION =
            Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);

    private final Server server;

    public StreamServer(InetSocketAddress address, Ledger ledger, Faults faults, ApiKey key) {
        RawDataGrpc.AsyncService service = new RawDataGrpc.AsyncService() {
            @Override
            public void getTransactions(GetTransactionsRequest request, StreamObserver<TransactionsResponse> out) {
                new Subscription(ledger, faults, request, (ServerCallStreamObserver<TransactionsResponse>) out).start();
            }
        };
        try {
            server = NettyServerBuilder.forAddress(address)
                    .addService(ServerInterceptors.intercept(RawDataGrpc.bindService(service), requireApiKey(key)))
                    .build()
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "port " + address.getPort()
                            + " is already in use, or not allowed; choose another for the transaction stream",
                    e);
        }
    }

    public int port() {
        return server.getPort();
    }

    @Override
    public void close() {
        try {
            server.shutdownNow().awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    private static ServerInterceptor requireApiKey(ApiKey key) {
        return new ServerInterceptor() {
            @Override
            public <Q, A> ServerCall.Listener<Q> interceptCall(
                    ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
                if (key.admits(headers.get(AUTHORIZATION))) {
                    return next.startCall(call, headers);
                }
                call.close(Status.UNAUTHENTICATED.withDescription("this node needs a valid API key"), new Metadata());
                return new ServerCall.Listener<>() {};
            }
        };
    }
}
