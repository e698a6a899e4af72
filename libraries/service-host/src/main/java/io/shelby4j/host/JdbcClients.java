package io.shelby4j.host;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Array;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionService;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.core.convert.converter.GenericConverter;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.namedparam.NamedParameterJdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.AbstractDataSource;

/**
 * Builds the {@link JdbcClient}s of a {@link Database}. They differ from Spring's default in three ways: they throw
 * {@link DatabaseException}, they accept {@code Instant}s and arrays as parameters, and they map an array column to a
 * Java array or list.
 */
final class JdbcClients {
    private static final ConversionService CONVERSIONS = conversions();

    /** Every client is copied from this template, so that they all share its cache of parsed statements. */
    private static final NamedParameterJdbcTemplate PROTOTYPE = new NamedParameterJdbcTemplate(new JdbcTemplate());

    private JdbcClients() {}

    /** Returns a client that takes a connection for each statement, and closes it afterwards. */
    static JdbcClient autoCommit(Supplier<Connection> connections) {
        return create(dataSource(connections, true), DatabaseException::new);
    }

    /** Returns a client that leaves the connection open, because it belongs to a transaction. */
    static JdbcClient inTransaction(Supplier<Connection> connection, Function<SQLException, DatabaseException> failed) {
        return create(dataSource(connection, false), failed);
    }

    private static JdbcClient create(DataSource source, Function<SQLException, DatabaseException> failed) {
        JdbcTemplate template = new JdbcTemplate(source);
        template.setExceptionTranslator((_, _, failure) -> failed.apply(failure));
        return JdbcClient.create(new NamedParameterJdbcTemplate(PROTOTYPE, template), CONVERSIONS);
    }

    private static DataSource dataSource(Supplier<Connection> connections, boolean closeAfterUse) {
        return new AbstractDataSource() {
            @Override
            public Connection getConnection() {
                Connection connection = connections.get();
                return proxy(Connection.class, (_, method, arguments) -> {
                    if (!closeAfterUse && method.getName().equals("close")) {
                        return null;
                    }
                    Object result = invoke(connection, method, arguments);
                    return result instanceof PreparedStatement statement ? convertingParameters(statement) : result;
                });
            }

            @Override
            public Connection getConnection(String user, String password) {
                throw new UnsupportedOperationException("the user is given in the database's settings");
            }
        };
    }

    /** The driver cannot bind an {@code Instant}, and Spring has no hook for converting parameters. */
    private static PreparedStatement convertingParameters(PreparedStatement statement) {
        return proxy(PreparedStatement.class, (_, method, arguments) -> {
            if (method.getName().equals("setObject")) {
                statement.setObject((Integer) arguments[0], Sql.forDriver(arguments[1], statement.getConnection()));
                return null;
            }
            return invoke(statement, method, arguments);
        });
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(JdbcClients.class.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static @Nullable Object invoke(Object target, Method method, Object[] arguments) throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw e.getTargetException();
        }
    }

    private static ConversionService conversions() {
        DefaultConversionService conversions = new DefaultConversionService();
        conversions.addConverter(new GenericConverter() {
            @Override
            public Set<ConvertiblePair> getConvertibleTypes() {
                return Set.of(new ConvertiblePair(Array.class, Object.class));
            }

            @Override
            public @Nullable Object convert(@Nullable Object source, TypeDescriptor from, TypeDescriptor to) {
                try {
                    return source instanceof Array array ? conversions.convert(array.getArray(), to) : null;
                } catch (SQLException e) {
                    throw new DatabaseException(e);
                }
            }
        });
        return conversions;
    }
}
