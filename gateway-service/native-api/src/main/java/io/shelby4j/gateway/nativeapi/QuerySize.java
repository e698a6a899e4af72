package io.shelby4j.gateway.nativeapi;

import static java.util.Objects.requireNonNull;

import graphql.language.Document;
import graphql.language.Field;
import graphql.language.FragmentDefinition;
import graphql.language.FragmentSpread;
import graphql.language.InlineFragment;
import graphql.language.OperationDefinition;
import graphql.language.Selection;
import graphql.language.SelectionSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Bounds what a GraphQL document asks for, before it is validated. A short one can ask for a great deal: fragments
 * multiply one another, and an alias is repeated in every row.
 */
final class QuerySize {
    private static final int MAX_SELECTIONS = 500;
    private static final int MAX_QUERIES = 4;

    private final Map<String, FragmentDefinition> fragments = new HashMap<>();
    private int selections;
    private int queries;

    private QuerySize() {}

    static void check(Document document) {
        QuerySize size = new QuerySize();
        document.getDefinitionsOfType(FragmentDefinition.class)
                .forEach(fragment -> size.fragments.put(fragment.getName(), fragment));
        for (OperationDefinition operation : document.getDefinitionsOfType(OperationDefinition.class)) {
            size.queries = 0;
            size.walk(operation.getSelectionSet(), true);
        }
    }

    private void walk(@Nullable SelectionSet set, boolean atTop) {
        if (set == null) {
            return;
        }
        for (Selection<?> selection : set.getSelections()) {
            if (++selections > MAX_SELECTIONS) {
                throw tooLarge(
                        "a document selects at most " + MAX_SELECTIONS + " fields, with its fragments written out");
            }
            switch (selection) {
                case Field field -> count(field, atTop);
                case InlineFragment inline -> walk(inline.getSelectionSet(), atTop);
                case FragmentSpread spread
                when fragments.containsKey(spread.getName()) ->
                    walk(requireNonNull(fragments.get(spread.getName())).getSelectionSet(), atTop);
                default -> {} // Validation will report the unknown fragment.
            }
        }
    }

    private void count(Field field, boolean atTop) {
        if (atTop && ++queries > MAX_QUERIES) {
            throw tooLarge("an operation makes at most " + MAX_QUERIES + " queries");
        }
        if (!atTop && field.getAlias() != null) {
            throw tooLarge("only a query may have an alias, and not the fields of its rows");
        }
        walk(field.getSelectionSet(), false);
    }

    private static NativeApiException tooLarge(String limit) {
        return new NativeApiException(413, "too_large", limit);
    }
}
