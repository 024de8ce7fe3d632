using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>
/// Parses the grammar of a filter expression.
/// <code>
/// either = both { "or" both }
/// both   = single { ["and"] single }
/// single = "not" single | "(" either ")" | "all" | keyword list
/// </code>
/// </summary>
internal sealed class FilterParser(
    string expression, IReadOnlyList<Token> tokens, FilterKind kind, TermBuilder terms, int mostDepth)
{
    private int next;

    private Token? Next => next < tokens.Count ? tokens[next] : null;

    public static bool IsOperator(Token token) => token.Is("and", "or", "not", "!", "(", ")");

    /// <exception cref="FilterException">The expression is faulty.</exception>
    public Condition Parse()
    {
        var condition = Either(0);
        return Next is null ? condition : throw Fault(Next, "This bracket closes nothing.");
    }

    private Condition Either(int depth)
    {
        List<Condition> parts = [Both(depth)];
        while (Take("or"))
        {
            parts.Add(Both(depth));
        }

        return parts.Count == 1 ? parts[0] : new AnyOf([.. parts]);
    }

    private Condition Both(int depth)
    {
        List<Condition> parts = [Single(depth)];
        while (Take("and") || (Next is not null && !Next.Is("or", ")")))
        {
            parts.Add(Single(depth));
        }

        return parts.Count == 1 ? parts[0] : new AllOf([.. parts]);
    }

    private Condition Single(int depth)
    {
        var negated = false;
        while (Take("not", "!"))
        {
            negated = !negated;
        }

        var condition = Operand(depth);
        return negated ? new Negation(condition) : condition;
    }

    private Condition Operand(int depth)
    {
        if (Next is not { } token || token.Is("and", "or", ")"))
        {
            throw Fault(Next, "A term is missing here.");
        }

        next++;
        if (token.Is("("))
        {
            var inner = depth < mostDepth ? Either(depth + 1) : throw Fault(token, $"Brackets can be at most {mostDepth} deep.");
            return Take(")") ? inner : throw Fault(token, "This bracket is never closed.");
        }

        return token.Ready ?? (token.Is("all") ? Condition.Always : Term(token));
    }

    private Condition Term(Token keyword)
    {
        if (!kind.Terms.TryGetValue(keyword.Text, out var term))
        {
            var hint = Spelling.Suggest(terms.Meant(keyword.Text, kind) ?? Spelling.Nearest(keyword.Text, kind.Terms.Keys));
            throw Fault(keyword, $"'{UserText.Excerpt(keyword.Text)}' is not a keyword for {(Phrase)kind.Traffic}.{hint}");
        }

        if (term.Aspect == Aspect.SelfSpot)
        {
            return new IsSelfSpot();
        }

        // OR is Oregon and a Belgian prefix, so a word is taken as the list whatever it says.
        if (Next is not { Ready: null } list || list.Is("(", ")") || !list.Items().Any())
        {
            throw Fault(Next, $"'{keyword.Text}' needs a value here.");
        }

        next++;
        return terms.Build(keyword.Text, term, [.. list.Items()], expression);
    }

    private bool Take(params ReadOnlySpan<string> words)
    {
        var taken = Next?.Is(words) == true;
        next += taken ? 1 : 0;
        return taken;
    }

    private FilterException Fault(Token? at, Phrase problem) => new(expression, at?.Start ?? expression.Length, problem);
}
