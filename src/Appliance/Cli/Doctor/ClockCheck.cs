using DxNode.Appliance.Hosting;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Doctor;

internal static class ClockCheck
{
    private const string Remedy = "sudo date -u -s 'YYYY-MM-DD HH:MM', or turn NTP on with sudo timedatectl set-ntp true";

    public static void Run(string data, Findings findings)
    {
        var now = DateTime.UtcNow;
        var stored = File.GetLastWriteTimeUtc(Path.Combine(data, Database.FileName));
        if (now < SystemClock.Built)
        {
            findings.Fault($"The clock says {ClusterTime.DateAndTime(now)}, which is before this program was built", Remedy);
        }
        else if (stored > now.AddMinutes(5))
        {
            findings.Fault($"The clock says {ClusterTime.DateAndTime(now)}, which is before the last thing stored", Remedy);
        }
        else if (!SystemClock.IsSynchronised())
        {
            findings.Note(
                $"The clock says {ClusterTime.DateAndTime(now)}, and nothing keeps it right", $"If that is wrong: {Remedy}");
        }
        else
        {
            findings.Sound($"The clock is synchronised, and says {ClusterTime.DateAndTime(now)}");
        }
    }
}
