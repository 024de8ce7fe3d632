using System.Net.Sockets;
using DxNode.Appliance.Config;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Serial;
using DxNode.Appliance.Telnet;
using DxNode.Engine;
using DxNode.Engine.Text;
using DxNode.Engine.Users;
using DxNode.Kiss.Tncs;

namespace DxNode.Appliance.Cli.Setup;

/// <summary><c>dxnode setup</c>: writes a first configuration, or changes the basics of one and keeps the rest.</summary>
internal sealed class SetupCommand
{
    private const string Node = "[node]";
    private const string Port = "[[port]]";
    private const string Telnet = "[[telnet]]";
    private const string Local = "127.0.0.1";
    private const string Everyone = "[::]";
    private const int UsualSpeed = 9600;

    private readonly string path;
    private readonly string data;
    private readonly Interview interview;
    private TomlText text;

    private SetupCommand(Options options, Interview interview)
    {
        (data, this.interview) = (options.Data, interview);
        path = Path.GetFullPath(options.Config ?? Path.Combine(data, Configuration.FileName));
        ConfigurationFile.DemandWritable(path);
        text = new TomlText(ConfigurationFile.Read(path));
    }

    public static void Run(Options options, TextWriter output)
    {
        using var keyboard = Interview.Keyboard();
        Run(options, keyboard, output, new SerialDevices());
    }

    public static void Run(Options options, TextReader input, TextWriter output, SerialDevices devices)
    {
        var setup = new SetupCommand(options, new Interview(options, input, output));

        // Faults that are there already are the sysop's to mend: a guess at what was meant could lose something.
        _ = setup.Parse(setup.text);
        setup.interview.Explain($"This writes {setup.path}. Enter keeps what is in brackets, or leaves a thing out.");
        setup.AskStation();
        setup.AskTnc(devices);
        setup.AskTelnet();

        var configuration = setup.Parse(setup.text);
        output.WriteLine(ConfigurationFile.Write(setup.path, setup.text.ToString()));
        output.WriteLine(CheckCommand.Describe(configuration));
        output.WriteLine(setup.path == Options.SystemConfig
            ? "Next: sudo systemctl restart dxnode, and then sudo dxnode doctor"
            : $"Next: {ShellCommand.For("run", "--config", setup.path, "--data", setup.data)}");
    }

    /// <summary>The serial speed that a kind of TNC comes with.</summary>
    public static int SpeedOf(string? kind) => kind?.ToLowerInvariant() switch
    {
        "ninotnc" => 57_600,
        "tnc-pi" => 19_200,
        _ => UsualSpeed,
    };

    /// <summary>Turns "local" and "all" into addresses.</summary>
    public static string Listener(string answer, string port) => answer.ToLowerInvariant() switch
    {
        "local" => $"{Local}:{port}",
        "all" => $"{(Socket.OSSupportsIPv6 ? Everyone : "0.0.0.0")}:{port}",
        _ => answer,
    };

    public static int Number(string answer) =>
        UserText.TryNumber(answer, out var number) ? number : throw new RefusalException("write a number such as 9600");

    private void AskStation()
    {
        var call = text.Get(Node, null, "call") is { } named
            && !named.Equals(NodeSettings.NoCall, StringComparison.OrdinalIgnoreCase)
            ? named
            : null;
        interview.Ask(
            "--call", "The node's callsign", call, answer => Set(Node, null, "call", NodeSection.Call(answer)),
            missing: "the node needs a callsign");

        // A node that has been in use keeps the prompt that its users' programs know.
        if (call is null && text.Get(Node, null, "prompt") is null)
        {
            Set(Node, null, "prompt", UserSession.CompatiblePrompt);
        }

        Ask("--sysop", "Your own callsign, as its sysop", Node, null, "sysop", NodeSection.Call);
        Ask("--locator", "The node's locator, such as IO91WM", Node, null, "locator", answer => answer.ToUpperInvariant());
        Ask("--qth", "The place, for the greeting", Node, null, "qth", UserText.Clean);
    }

    private void AskTnc(SerialDevices devices)
    {
        var found = interview.IsUnattended ? [] : devices.Find();
        interview.Explain(found.Count == 0 ? "\nNo serial device was found." : "\nSerial devices:");
        foreach (var (index, device) in found.Index())
        {
            var name = device.Target == device.Path ? device.Path : $"{device.Path} ({Path.GetFileName(device.Target)})";
            interview.Explain($"  {index + 1}  {name}{(device.IsSystemConsole ? ", which is now the system's console" : "")}");
        }

        interview.Explain("Direwolf on this machine is tcp://127.0.0.1:8001. A node without a radio has none.");
        var question = $"The TNC: {(found.Count > 0 ? "a number, " : "")}a device, tcp://HOST:PORT or none";
        interview.Ask("--tnc", question, text.Get(Port, "kiss", "kiss") ?? "none", answer => SetTnc(
            !UserText.TryNumber(answer, out var number) ? answer
            : found.ElementAtOrDefault(number - 1)?.Path ?? throw new RefusalException("there is no device with that number")));

        var tnc = text.Get(Port, "kiss", "kiss");
        if (tnc is ['/', ..] && !Path.Exists(tnc))
        {
            interview.Warn($"{tnc} is not there now; the node will wait for it. Capitals count, as in /dev/ttyUSB0.");
        }

        if (tnc is ['/', ..] || text.Get(Port, "kiss", "tnc") is not null || interview.IsUnattended)
        {
            interview.Explain($"Kinds of TNC: {string.Join(", ", TncScript.Presets.Keys)}");
            var formerSpeed = SpeedOfKind();
            Ask("--tnc-type", "Its kind", Port, "kiss", "tnc", answer => answer.ToLowerInvariant(), "kiss");
            if (tnc is ['/', ..] && interview.Covers("--tnc-type"))
            {
                OfferSpeedOfKind(formerSpeed);
            }

            Ask(
                "--serial-baud", "The speed of its serial line", Port, "kiss", "serial_baud", answer => Number(answer),
                $"{UsualSpeed}");
        }

        if (tnc is not null || interview.IsUnattended)
        {
            var usual = PortSettings.UsualBaud(
                text.Get(Port, "kiss", "tnc"), NinoTncMode.Named(text.Get(Port, "kiss", "mode") ?? ""));
            Ask("--air-baud", "The speed on the air", Port, "kiss", "air_baud", answer => Number(answer), $"{usual}");
        }
    }

    private int SpeedOfKind() => SpeedOf(text.Get(Port, "kiss", "tnc"));

    // A speed other than the former kind's is the sysop's own choice, and stays.
    private void OfferSpeedOfKind(int formerSpeed)
    {
        var (present, speed) = (text.Get(Port, "kiss", "serial_baud"), SpeedOfKind());
        if (present is null ? speed != UsualSpeed : present == $"{formerSpeed}")
        {
            Set(Port, "kiss", "serial_baud", speed);
        }
    }

    private void SetTnc(string tnc) => Change(changed =>
    {
        if (tnc.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            changed.CommentOut(Port, "kiss");
            return;
        }

        var isNew = changed.Get(Port, "kiss", "kiss") is null;
        changed.Set(Port, "kiss", "kiss", tnc);
        if (isNew)
        {
            changed.Set(Port, "kiss", "name", "radio");
        }
    });

    private void AskTelnet()
    {
        var present = text.Get(Telnet, "listen", "listen");
        var port = present?.Split(':')[^1] ?? $"{TelnetSettings.UsualPort}";
        interview.Explain("\nTelnet can be for this machine alone (local), for everyone who can reach it (all), or off (none).");
        interview.Ask(
            "--telnet", "Telnet: local, all, none or ADDRESS:PORT",
            present == $"{Local}:{port}" ? "local" : present == $"{Everyone}:{port}" ? "all" : present ?? "none",
            answer => Change(changed =>
            {
                if (answer.Equals("none", StringComparison.OrdinalIgnoreCase))
                {
                    changed.CommentOut(Telnet, "listen");
                    return;
                }

                changed.Set(Telnet, "listen", "listen", Listener(answer, port));
            }));
    }

    private void Ask(
        string flag, string question, string table, string? having, string key, Func<string, object> read,
        string? usual = null) =>
        interview.Ask(flag, question, text.Get(table, having, key) ?? usual, answer =>
            Set(table, having, key, having is null || text.Get(table, having, having) is not null
                ? read(answer)
                : throw new RefusalException("this needs a TNC; name one with --tnc")));

    private void Set(string table, string? having, string key, object value) =>
        Change(changed => changed.Set(table, having, key, value));

    // Each answer is tried on the whole configuration, so setup takes exactly what the node takes.
    private void Change(Action<TomlText> change)
    {
        var changed = new TomlText(text.ToString());
        change(changed);
        try
        {
            _ = Parse(changed);
            text = changed;
        }
        catch (RefusalException fault)
        {
            throw new RefusalException(fault.Message.Split('\n')[0][path.Length..].Split(": ", 2)[1].TrimEnd('.'));
        }
    }

    private Configuration Parse(TomlText candidate) => Configuration.Parse(new TextFile(path, candidate.ToString()), data);
}
