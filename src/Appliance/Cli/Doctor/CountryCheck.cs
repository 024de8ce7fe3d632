using DxNode.Engine.Disk;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Doctor;

/// <summary>The age of the country file. A DXpedition's call is often placed only by an entry of its own.</summary>
internal static class CountryCheck
{
    private const int OldDays = 180;

    public static void Run(string data, DateTime now, Findings findings)
    {
        try
        {
            var path = DataFiles.Newest(data, CountryFiles.Names);
            var day = CountryFiles.Load(data).Issued ?? DataFiles.Behind(path!).LastWriteTimeUtc;
            var finding = $"The {(path is null ? "built-in country file" : $"country file {path}")} is of "
                + ClusterTime.Date(day).Trim();
            if ((now - day).Days is > OldDays and var age)
            {
                findings.Note(
                    $"{finding}, {age} days old, so new calls may count for the wrong country",
                    "Update it with dxnode console -c get/prefixes, or put a line in the crontab: 17 4 * * mon get/prefixes");
            }
            else
            {
                findings.Sound(finding);
            }
        }
        catch (Exception fault) when (fault is RefusalException or IOException or UnauthorizedAccessException)
        {
            // The check of the files has named this fault.
        }
    }
}
