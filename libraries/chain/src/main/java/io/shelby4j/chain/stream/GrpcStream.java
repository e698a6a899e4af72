package io.shelby4j.chain.stream;

import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import io.grpc.stub.MetadataUtils;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.stream.proto.ApiFilter;
import io.shelby4j.chain.stream.proto.BooleanTransactionFilter;
import io.shelby4j.chain.stream.proto.EventFilter;
import io.shelby4j.chain.stream.proto.GetTransactionsRequest;
import io.shelby4j.chain.stream.proto.MoveStructTagFilter;
import io.shelby4j.chain.stream.proto.RawDataGrpc;
import io.shelby4j.chain.stream.proto.TransactionsResponse;
import java.net.URI;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/** One connection to a transaction stream, asking only for transactions with an event of the contract. */
final class GrpcStream implements AutoCloseable {
    private static final int MAX_MESSAGE_BYTES = 256 << 20;

    private final ManagedChannel channel;
    private final RawDataGrpc.RawDataStub stub;
    private final BooleanTransactionFilter filter;

    GrpcStream(URI url, ChainSettings settings) {
        boolean tls = "https".equals(url.getScheme());
        if (url.getHost() == null || !(tls || "http".equals(url.getScheme()))) {
            throw new IllegalArgumentException("the stream's URL must be http://host:port or https://host, not " + url);
        }
        channel = Grpc.newChannelBuilderForAddress(
                        url.getHost(),
                        url.getPort() >= 0 ? url.getPort() : tls ? 443 : 80,
                        tls ? TlsChannelCredentials.create() : InsecureChannelCredentials.create())
                .maxInboundMessageSize(MAX_MESSAGE_BYTES)
                .build();
        Metadata headers = new Metadata();
        if (settings.apiKey() != null) {
            headers.put(
                    Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + settings.apiKey());
        }
        stub = RawDataGrpc.newStub(channel).withInterceptors(MetadataUtils.newAttachHeadersInterceptor(headers));
        filter = BooleanTransactionFilter.newBuilder()
                .setApiFilter(ApiFilter.newBuilder()
                        .setEventFilter(EventFilter.newBuilder()
                                .setStructType(MoveStructTagFilter.newBuilder()
                                        .setAddress(settings.contract().toString()))))
                .build();
    }

    Flux<TransactionsResponse> from(long version) {
        GetTransactionsRequest request = GetTransactionsRequest.newBuilder()
                .setStartingVersion(version)
                .setTransactionFilter(filter)
                .build();
        return Flux.create(sink -> {
            // The feed has its own pause between attempts; gRPC's would grow to two minutes.
            channel.resetConnectBackoff();
            ResponseObserver relay = new ResponseObserver(sink);
            stub.getTransactions(request, relay);
            relay.connectDemand();
        });
    }

    @Override
    public void close() {
        channel.shutdownNow();
    }

    /** Passes demand to gRPC's flow control, so that a slow reader slows the node down. */
    private static final class ResponseObserver
            implements ClientResponseObserver<GetTransactionsRequest, TransactionsResponse> {
        private final FluxSink<TransactionsResponse> sink;
        private @Nullable ClientCallStreamObserver<GetTransactionsRequest> call;

        ResponseObserver(FluxSink<TransactionsResponse> sink) {
            this.sink = sink;
        }

        void connectDemand() {
            var started = Objects.requireNonNull(call);
            sink.onRequest(count -> started.request((int) Math.min(count, Integer.MAX_VALUE)));
            sink.onCancel(() -> started.cancel("no longer read", null));
        }

        @Override
        public void beforeStart(ClientCallStreamObserver<GetTransactionsRequest> call) {
            call.disableAutoRequestWithInitial(0);
            this.call = call;
        }

        @Override
        public void onNext(TransactionsResponse response) {
            sink.next(response);
        }

        @Override
        public void onError(Throwable error) {
            if (!sink.isCancelled()) {
                sink.error(error);
            }
        }

        @Override
        public void onCompleted() {
            sink.complete();
        }
    }
}
