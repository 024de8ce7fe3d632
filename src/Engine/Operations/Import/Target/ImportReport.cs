using System.Diagnostics;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Target;

/// <summary>Tells the sysop how an import is getting on, and at the end what it could not take.</summary>
internal sealed class ImportReport(TextWriter output, bool isDryRun)
{
    private const int MostListedOfPart = 200;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    private readonly List<string> leftOut = [];
    private readonly List<string> advice = [];
    private readonly Stopwatch quiet = new();
    private string part = "";
    private (long New, long Known, long LeftOut) count;
    private int named;

    public void Begin(string name)
    {
        (part, count, named) = (name, default, 0);
        quiet.Restart();
    }

    public void Count(bool isNew, int items = 1)
    {
        _ = isNew ? count.New += items : count.Known += items;
        if (quiet.Elapsed >= ProgressInterval)
        {
            output.WriteLine($"{part}: {count.New + count.Known} so far ...");
            quiet.Restart();
        }
    }

    /// <param name="what">Names the thing and the reason, and never holds a password.</param>
    public void LeaveOut(string what)
    {
        if (++count.LeftOut <= MostListedOfPart)
        {
            leftOut.Add(UserText.Clean(what));
        }
    }

    /// <summary>Names every one of several things that are left out for one reason. With none it says nothing.</summary>
    public void LeaveOut(string what, IReadOnlyCollection<string> names)
    {
        leftOut.AddRange(Listing(what, names));
        named += names.Count;
    }

    public void Advise(string what) => advice.Add(what);

    /// <summary>Advice that concerns several calls. With none it says nothing.</summary>
    public void Advise(string what, IReadOnlyCollection<string> names) => advice.AddRange(Listing(what, names));

    /// <summary>Runs a step, and lists it as left out if it refuses or a file cannot be read.</summary>
    public bool Try(Action step, string? subject = null)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception fault) when (fault is RefusalException or IOException or UnauthorizedAccessException)
        {
            LeaveOut(subject is null ? fault.Message : $"{subject}: {fault.Message}");
            return false;
        }
    }

    public void End()
    {
        leftOut.AddRange(count.LeftOut > MostListedOfPart ? [$"{part}: {count.LeftOut - MostListedOfPart} more like these"] : []);
        count.LeftOut += named;
        if (count != default)
        {
            output.WriteLine(
                $"{part}: {count.New} {(isDryRun ? "to take" : "taken")}, {count.Known} here already, {count.LeftOut} not taken");
        }
    }

    public void Finish()
    {
        (string Heading, List<string> Lines)[] lists = [("Not taken:", leftOut), ("To do:", advice)];
        foreach (var (heading, lines) in lists.Where(list => list.Lines.Count > 0))
        {
            output.WriteLine($"\n{heading}");
            lines.ForEach(line => output.WriteLine($"  {line}"));
        }

        output.WriteLine(
            isDryRun ? "\nThis was a dry run: nothing is changed." : "\nThe import is done. dxnode check tests the result.");
    }

    private static IEnumerable<string> Listing(string heading, IReadOnlyCollection<string> names) => names.Count == 0
        ? []
        : [$"{heading}:", .. Columns.Wrap(names.Select(UserText.Clean).Order(StringComparer.Ordinal), "  ")];
}
