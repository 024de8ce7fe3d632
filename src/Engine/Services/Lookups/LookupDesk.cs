using DxNode.Engine.Geography;
using DxNode.Engine.Lookups.Contests;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

/// <summary>The files of the look-ups.</summary>
public static class LookupDesk
{
    /// <summary>
    /// For <c>dxnode check</c>: a reading of each file that is there, which returns a summary or throws the faults.
    /// </summary>
    public static IEnumerable<Func<string>> Checks(string directory, LookupSettings settings)
    {
        bool Has(string name) => Path.Exists(Path.Combine(directory, name));

        if (Has(UsCallIndex.FileName))
        {
            yield return () => $"{Plural.Of(UsCallIndex.Open(directory)?.Count ?? 0, "US call is", "US calls are")} imported";
        }

        if (Has(LocalCallbooks.DirectoryName) || settings.Callbooks is not null)
        {
            yield return new LocalCallbooks(directory, settings.Callbooks).Check;
        }

        if (Has(ContestCalendar.FileName))
        {
            yield return () => ContestCalendar.Check(Path.Combine(directory, ContestCalendar.FileName));
        }
    }
}
