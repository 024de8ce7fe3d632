using System.Globalization;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Matching;

/// <summary>
/// A regular expression from a user or a file, matched anywhere in one line and in any case. It follows all ways at once, a
/// letter at a time (Thompson, 1968), and keeps nothing between texts. So a match takes at most a step for each state and letter,
/// and no memory. The library's engines do not promise that: one backtracks, and the other builds states without end.
/// </summary>
internal sealed class Pattern : ITextMatcher
{
    private const int StepsToStart = 5;

    private readonly Instruction[] program;
    private readonly LetterClass[] classes;

    // The ASCII letters that cannot begin a match, and whether one can begin only with the text.
    private readonly UInt128 neverFirst;
    private readonly bool isAnchored;

    /// <exception cref="RefusalException">It is faulty, too large, or needs backtracking.</exception>
    public Pattern(string written)
    {
        (program, classes) = new PatternReader(written).Read();
        isAnchored = !FirstTakers(passesStart: false).Any();
        neverFirst = ~FirstTakers(passesStart: true).Aggregate(UInt128.Zero, (all, state) => all | AsciiTakenAt(state));
    }

    public int CostFor(int length) =>
        StepsToStart + ((length + 1) * (program.Length + 1 + (classes.Length * LetterClass.StepsToAsk)));

    public bool IsMatch(string text)
    {
        // Each state is entered once for each place in the text, which its mark remembers.
        var size = program.Length + 1;
        Span<int> memory = stackalloc int[(3 * size) + classes.Length];
        Span<int> marks = memory[..size], open = memory.Slice(size, size), next = memory.Slice(2 * size, size);
        var answers = memory[(3 * size)..];
        var (steps, carried) = (StepsToStart, 0);
        for (var at = 0; at <= text.Length && !(isAnchored && at > 0 && carried == 0); at++)
        {
            steps++;
            if (carried == 0 && at < text.Length && text[at] < 128 && Has(neverFirst, text[at]))
            {
                continue;
            }

            var (mark, count) = (at + 1, 0);
            Enter(0, mark, marks, open, ref count);
            foreach (var state in next[..carried])
            {
                Enter(state, mark, marks, open, ref count);
            }

            var (letter, hasLetter) = at < text.Length ? (text[at], true) : ('\0', false);
            var small = char.ToLowerInvariant(letter);
            for (carried = 0; count > 0; steps++)
            {
                var state = open[--count];
                if (state == program.Length)
                {
                    Work.Add(steps);
                    return true;
                }

                var (operation, operand) = program[state];
                switch (operation)
                {
                    case Operation.Letter when hasLetter && small == operand:
                    case Operation.ExactLetter when hasLetter && letter == operand:
                    case Operation.AnyLetter when hasLetter:
                    case Operation.Class when hasLetter && InClass(operand, letter, answers, ref steps):
                        next[carried++] = state + 1;
                        break;
                    case Operation.Fork:
                        Enter(state + 1, mark, marks, open, ref count);
                        Enter(state + operand, mark, marks, open, ref count);
                        break;
                    case Operation.Jump:
                        Enter(state + operand, mark, marks, open, ref count);
                        break;
                    case Operation.AtStart when at == 0:
                    case Operation.AtEnd when !hasLetter:
                    case Operation.AtWordEdge when IsWordLetter(text, at - 1) != IsWordLetter(text, at):
                    case Operation.NotAtWordEdge when IsWordLetter(text, at - 1) == IsWordLetter(text, at):
                        Enter(state + 1, mark, marks, open, ref count);
                        break;
                }
            }
        }

        Work.Add(steps);
        return false;
    }

    private static void Enter(int state, int mark, Span<int> marks, Span<int> open, ref int count)
    {
        if (marks[state] != mark)
        {
            (marks[state], open[count++]) = (mark, state);
        }
    }

    private static bool Has(UInt128 letters, char letter) => ((ulong)(letters >> letter) & 1) != 0;

    private static bool IsWordLetter(string text, int at) =>
        (uint)at < text.Length
        && (char.IsLetterOrDigit(text[at]) || char.GetUnicodeCategory(text[at])
            is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.ConnectorPunctuation);

    /// <param name="answers">For each class the last letter that the library was asked about, negated if it said no.</param>
    private bool InClass(int number, char letter, Span<int> answers, ref int steps)
    {
        if (letter < 128)
        {
            return Has(classes[number].Ascii, letter);
        }

        if (Math.Abs(answers[number]) != letter)
        {
            answers[number] = classes[number].Has(letter) ? letter : -letter;
            steps += LetterClass.StepsToAsk;
        }

        return answers[number] > 0;
    }

    /// <summary>The states that can be reached with no letter, and that take one or end the match.</summary>
    private IEnumerable<int> FirstTakers(bool passesStart)
    {
        var (seen, open) = (new bool[program.Length + 1], new Stack<int>([0]));
        while (open.TryPop(out var state))
        {
            if (seen[state])
            {
                continue;
            }

            seen[state] = true;
            if (state == program.Length || program[state].Operation <= Operation.Class)
            {
                yield return state;
            }
            else if (program[state] is var (operation, operand) && (passesStart || operation != Operation.AtStart))
            {
                open.Push(state + operand);
                open.Push(operation == Operation.Jump ? state : state + 1);
            }
        }
    }

    private UInt128 AsciiTakenAt(int state) => (state < program.Length ? program[state] : new(Operation.AnyLetter)) switch
    {
        (Operation.AnyLetter, _) => UInt128.MaxValue,
        (Operation.Class, var number) => classes[number].Ascii,
        (_, < 128 and var letter) => (UInt128.One << letter) | (UInt128.One << char.ToUpperInvariant((char)letter)),
        _ => 0,
    };
}
