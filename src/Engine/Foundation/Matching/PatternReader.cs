using System.Text.RegularExpressions;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Matching;

/// <summary>
/// Turns .NET's syntax into the states of a <see cref="Pattern"/>. A repeat is written out, so the size is checked first.
/// </summary>
internal sealed partial class PatternReader(string text)
{
    public const int Longest = 200;

    private const int MostStates = 3000;
    private const int MostClassDepth = 4;

    // The library goes through a range letter by letter to find the other cases.
    private const int MostWideRanges = 4;
    private const int StepsPerWideRange = 100_000;

    private readonly List<LetterClass> classes = [];
    private readonly Dictionary<(string Written, bool IgnoresCase), int> classNumbers = [];
    private bool ignoresCase = true;
    private bool ignoresBlanks;
    private int at;

    public static RefusalException TooLong() => new($"A regular expression can have at most {Longest} characters.");

    public static RefusalException Unsupported() =>
        new("This regular expression is too large, or uses look-around or a back-reference.");

    public static RefusalException Faulty(int offset, RegexParseError error) =>
        new($"This regular expression is faulty at its character {offset} ({Describe(error)}).");

    /// <exception cref="RefusalException">It is faulty, too large, or needs backtracking.</exception>
    public (Instruction[] Program, LetterClass[] Classes) Read()
    {
        var wideRanges = text.Length <= Longest ? WideRange().Count(text) : throw TooLong();
        Work.Add(wideRanges <= MostWideRanges ? wideRanges * StepsPerWideRange : throw Unsupported());
        var program = Choice();
        return at == text.Length
            ? ([.. program], [.. classes])
            : throw Faulty(at + 1, RegexParseError.InsufficientOpeningParentheses);
    }

    private static Phrase Describe(RegexParseError error) => error switch
    {
        RegexParseError.UnterminatedBracket => (Phrase)"a [ is not closed",
        RegexParseError.InsufficientClosingParentheses => (Phrase)"a ( is not closed",
        RegexParseError.InsufficientOpeningParentheses => (Phrase)"a ) closes nothing",
        RegexParseError.QuantifierAfterNothing => (Phrase)"there is nothing to repeat",
        RegexParseError.ReversedQuantifierRange or RegexParseError.ReversedCharacterRange => (Phrase)"a range runs backwards",
        _ => (Phrase)"what stands there has no meaning",
    };

    private static List<Instruction> Repeat(List<Instruction> part, long least, long? most)
    {
        if (((most ?? least + 1) * (part.Count + 1)) - least > MostStates || least > MostStates)
        {
            throw Unsupported();
        }

        List<Instruction> states = [.. Enumerable.Repeat(part, (int)least).SelectMany(copy => copy)];
        if (most is null)
        {
            states.AddRange(least > 0
                ? [new(Operation.Fork, -part.Count)]
                : [new(Operation.Fork, part.Count + 2), .. part, new(Operation.Jump, -part.Count - 1)]);
        }

        for (var left = most - least; left > 0; left--)
        {
            states.AddRange([new(Operation.Fork, (int)left * (part.Count + 1)), .. part]);
        }

        return states;
    }

    private List<Instruction> Choice()
    {
        var states = new List<Instruction>();
        for (SkipBlanks(); at < text.Length && text[at] is not ('|' or ')'); SkipBlanks())
        {
            states.AddRange(Repeated());
            _ = states.Count <= MostStates ? 0 : throw Unsupported();
        }

        if (!Take('|'))
        {
            return states;
        }

        var others = Choice();
        return states.Count + others.Count + 2 <= MostStates
            ? [new(Operation.Fork, states.Count + 2), .. states, new(Operation.Jump, others.Count + 1), .. others]
            : throw Unsupported();
    }

    private List<Instruction> Repeated()
    {
        if (Take(Quantifier()) is not null)
        {
            throw Faulty(at, RegexParseError.QuantifierAfterNothing);
        }

        if (Take(Options()) is { } options)
        {
            SetOptions(options.Value);
            return [];
        }

        var part = Take('(') ? Group() : [Single()];
        SkipBlanks();
        if (Take(Quantifier()) is not { } quantifier)
        {
            return part;
        }

        long? Bound(string name) => quantifier.Groups[name].Value is { Length: > 0 } digits
            ? UserText.TryNumber(digits, out var number) ? number : throw Unsupported()
            : null;

        var (least, most) = quantifier.Value switch
        {
            "*" => (0, null),
            "+" => (1, null),
            "?" => (0, 1),
            var counted => (Bound("least")!.Value, Bound(counted.Contains(',') ? "most" : "least")),
        };

        // Whether there is a match does not depend on laziness.
        SkipBlanks();
        Take('?');
        return most < least ? throw Faulty(at, RegexParseError.ReversedQuantifierRange) : Repeat(part, least, most);
    }

    private List<Instruction> Group()
    {
        var outer = (ignoresCase, ignoresBlanks);
        if (Take('?'))
        {
            var opening = Take(GroupOpening()) ?? throw (Take(BacktrackingGroup()) is null
                ? Faulty(at, RegexParseError.InvalidGroupingConstruct)
                : Unsupported());
            SetOptions(opening.Groups["options"].Value);
        }

        var states = Choice();
        (ignoresCase, ignoresBlanks) = outer;
        return Take(')') ? states : throw Faulty(at, RegexParseError.InsufficientClosingParentheses);
    }

    // The other options are about captures and line ends, and a text here is one line.
    private void SetOptions(string options)
    {
        var isOn = true;
        foreach (var option in options.ToLowerInvariant())
        {
            isOn = option == '+' || (isOn && option != '-');
            (ignoresCase, ignoresBlanks) = (option == 'i' ? isOn : ignoresCase, option == 'x' ? isOn : ignoresBlanks);
        }
    }

    private Instruction Single() => text[at++] switch
    {
        '.' => new(Operation.AnyLetter),
        '^' => new(Operation.AtStart),
        '$' => new(Operation.AtEnd),
        '[' => Bracketed(at - 1),
        '\\' => Escaped(),
        var letter => Letter(letter),
    };

    private Instruction Letter(char letter) =>
        ignoresCase ? new(Operation.Letter, char.ToLowerInvariant(letter)) : new(Operation.ExactLetter, letter);

    private Instruction Escaped() => (Take(Escape()) ?? throw Faulty(at, RegexParseError.UnescapedEndingBackslash)).Value switch
    {
        "A" => new(Operation.AtStart),
        "z" or "Z" => new(Operation.AtEnd),
        "b" => new(Operation.AtWordEdge),
        "B" => new(Operation.NotAtWordEdge),
        ['G' or 'k' or (>= '1' and <= '9')] => throw Unsupported(),
        [var mark] when char.IsAscii(mark) && !char.IsAsciiLetterOrDigit(mark) && mark != '_' => Letter(mark),
        var other => Class(at - other.Length - 1, mayGoOn: false)!.Value,
    };

    // A ] may also come first in a class, or end one that is subtracted. The library knows which it is.
    private Instruction Bracketed(int start)
    {
        for (var depth = 1; Take(ToBracket()) is not null; depth++)
        {
            if (Class(start, mayGoOn: depth < MostClassDepth) is { } found)
            {
                return found;
            }
        }

        throw Faulty(text.Length, RegexParseError.UnterminatedBracket);
    }

    /// <returns>Null if it does not end here.</returns>
    private Instruction? Class(int start, bool mayGoOn)
    {
        var key = (Written: text[start..at], ignoresCase);
        try
        {
            if (!classNumbers.TryGetValue(key, out var number))
            {
                classes.Add(new LetterClass(key.Written, ignoresCase));
                classNumbers[key] = number = classes.Count - 1;
            }

            return new(Operation.Class, number);
        }
        catch (RegexParseException fault)
        {
            return mayGoOn && fault.Error == RegexParseError.UnterminatedBracket
                ? null
                : throw Faulty(start + fault.Offset, fault.Error);
        }
    }

    private void SkipBlanks()
    {
        while (Take(Comment()) is not null || (ignoresBlanks && Take(Blank()) is not null))
        {
        }
    }

    private bool Take(char letter)
    {
        var isThere = at < text.Length && text[at] == letter;
        at += isThere ? 1 : 0;
        return isThere;
    }

    private Match? Take(Regex form)
    {
        var match = form.Match(text, at);
        at += match.Length;
        return match.Success ? match : null;
    }

    [GeneratedRegex(@"\G(?:[*+?]|\{(?<least>[0-9]+)(?:,(?<most>[0-9]*))?\})")]
    private static partial Regex Quantifier();

    [GeneratedRegex(@"\G\(\?[imnsxIMNSX+-]+\)")]
    private static partial Regex Options();

    [GeneratedRegex(@"\G(?:(?<options>[imnsxIMNSX+-]*):|<\w+>|'\w+')")]
    private static partial Regex GroupOpening();

    [GeneratedRegex(@"\G(?:[=!>(]|<[=!]|[<']\w*-)")]
    private static partial Regex BacktrackingGroup();

    [GeneratedRegex(@"\G(?:x..|u....|c.|[pP]\{[^}]*\}|0[0-7]{0,2}|[1-7][0-7]{1,2}|.)")]
    private static partial Regex Escape();

    [GeneratedRegex(@"\G(?>\\c.|\\.|[^\]\\])*\]")]
    private static partial Regex ToBracket();

    [GeneratedRegex(@"\G\(\?#[^)]*\)")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\G(?:[ \t]+|#.*)")]
    private static partial Regex Blank();

    [GeneratedRegex(@"-(?:\\u[^0]|\\?[^\0-\u0FFF])")]
    private static partial Regex WideRange();
}
