using DxNode.Appliance.Hosting;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Serial;
using DxNode.Engine;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Doctor;

/// <summary>
/// <c>dxnode doctor</c>: looks at the machine as the node sees it, and says how to mend each fault. It opens no serial
/// device and sends no byte to a TNC, so it cannot transmit.
/// </summary>
internal static class DoctorCommand
{
    public static void Run(Options options, TextWriter output)
    {
        var (findings, data) = (new Findings(output), options.Data);
        if (Directory.Exists(data) && !Posix.MayReadAndWrite(data) && Posix.Status(data)?.User != Posix.CurrentUser()
            && Posix.CurrentUser() != 0)
        {
            throw new RefusalException($"{data} belongs to another user. Run the doctor with sudo.");
        }

        // Only root can see who else has a device open, but root could open anything, so the rest is done as the owner.
        var holders = DeviceChecks.FindHolders();
        if (Posix.CurrentUser() == 0 && Posix.Status(data) is { User: not 0 } owner && !Posix.Become(owner.User, owner.Group))
        {
            findings.Note("The node's user cannot be taken on", "Access is checked as root, which may hide faults.");
        }

        output.WriteLine($"Checking as user {Posix.UserName(Posix.CurrentUser())}");
        var configuration = CheckFiles(options, findings);
        CountryCheck.Run(data, DateTime.UtcNow, findings);
        try
        {
            var node = RunningNode.Find(data);
            ReportState(node, data, findings);
            MachineChecks.Run(data, node, findings);
            if (configuration is not null)
            {
                new DeviceChecks(configuration, node, new SerialDevices(), holders, findings).Run();
                new NetworkChecks(configuration, node, findings).Run();
            }
        }
        catch (TimeoutException)
        {
            findings.Fault("The node runs but does not answer its console", "sudo systemctl restart dxnode");
        }

        output.WriteLine(findings.Faults == 0
            ? "No fault was found"
            : throw new RefusalException(Plural.Of(findings.Faults, "fault was", "faults were") + " found"));
    }

    private static Configuration? CheckFiles(Options options, Findings findings)
    {
        void Warn(string warning) => findings.Note(warning, "This alone does not stop the node.");

        var faults = CheckCommand.FindFaults(options, TextWriter.Null, Warn, out var configuration);
        if (faults.Count == 0)
        {
            findings.Sound(CheckCommand.Describe(configuration!));
        }

        faults.ForEach(fault => findings.Fault(fault, fault.Contains("cannot be read", StringComparison.Ordinal)
            ? $"let the user {Posix.UserName(Posix.CurrentUser())} read that file, with chown and chmod"
            : "edit the file at that line, and try it with dxnode check"));
        CheckCommand.FindDamage(options.Data, Warn).ForEach(fault => findings.Fault(
            fault, "sudo systemctl restart dxnode, and read its log; damage that comes again means that the card is failing"));
        Libraries.Check(configuration, Warn).ForEach(fault => findings.Fault(fault, "install dxnode again, with its .so files"));
        if (configuration is not null && Callsign.WithoutSsid(configuration.Node.Call) == NodeSettings.NoCall)
        {
            var cause = configuration.Path is null ? "no configuration was found" : $"that is what {configuration.Path} says";
            findings.Fault(
                $"The node's call is {NodeSettings.NoCall}, so it never transmits; {cause}",
                options.Value("--config") is null
                    ? "run dxnode setup; or, if the node is started with --config, give the doctor the same --config"
                    : "run dxnode setup");
        }

        return configuration;
    }

    private static void ReportState(RunningNode? node, string data, Findings findings)
    {
        if (node is not null)
        {
            findings.Sound("The node is running");
        }
        else if (File.Exists(Path.Combine(data, Recharge.MarkerName)))
        {
            findings.Fault(
                "The node has stopped on a flat battery", $"charge it, or remove {Path.Combine(data, Recharge.MarkerName)}");
        }
        else
        {
            findings.Note(
                "The node is not running, so its TNCs and links can be checked only from outside",
                "Start it with sudo systemctl start dxnode, or dxnode run; journalctl -u dxnode says why it stopped.");
        }
    }
}
