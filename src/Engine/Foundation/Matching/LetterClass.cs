using System.Text.RegularExpressions;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Matching;

/// <summary>
/// A class such as <c>[a-f]</c> or <c>\d</c>. The library says which letters it has, so they are those of any .NET pattern.
/// </summary>
internal sealed class LetterClass
{
    /// <summary>What it takes to ask the library about a letter beyond ASCII.</summary>
    public const int StepsToAsk = 12;

    private const int StepsToBuild = 4000;

    private readonly Regex single;

    /// <exception cref="RegexParseException">It is faulty.</exception>
    public LetterClass(string written, bool ignoresCase)
    {
        Work.Add(StepsToBuild);
        single = new Regex(written, ignoresCase ? RegexOptions.IgnoreCase : RegexOptions.None);
        for (var letter = '\0'; letter < 128; letter++)
        {
            Ascii |= Has(letter) ? UInt128.One << letter : 0;
        }
    }

    /// <summary>A bit for each ASCII letter that it has.</summary>
    public UInt128 Ascii { get; }

    public bool Has(char letter) => single.IsMatch([letter]);
}
