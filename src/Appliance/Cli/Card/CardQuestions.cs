using DxNode.Appliance.Cli.Setup;
using DxNode.Appliance.Serial;
using DxNode.Engine.Text;
using DxNode.Kiss.Tncs;

namespace DxNode.Appliance.Cli.Card;

/// <summary><c>dxnode card-questions</c>: asks for each value of a dxnode.txt, and writes the file with the answers.</summary>
internal static class CardQuestions
{
    private static readonly Question[] Questions =
    [
        new("call", "The node's callsign"),
        new("sysop", "Your own callsign, as its sysop"),
        new("locator", "The node's locator, such as IO91WM"),
        new("qth", "The place, for the greeting"),
        new("tnc", "The KISS TNC, if any: usb, a device or tcp://HOST:PORT"),
        new("tnc_type", $"Its kind ({string.Join(", ", TncScript.Presets.Keys)})", card => card.Has("tnc")),
        new("serial_baud", "The speed of its serial line, if not the usual one", card => card.Has("tnc")),
        new("sound_card", "The sound card, if any: usb or its name", card => !card.Has("tnc") || card.Has("sound_card")),
        new("ptt", "Its PTT: cm108, gpio NUMBER, rts usb, dtr usb or vox", card => card.Has("sound_card")),
        new("air_baud", "The speed on the air, if not 1200", card => card.Has("tnc") || card.Has("sound_card")),
        new("feed", "A cluster to take spots from as a user, as HOST:PORT"),
        new("feed_call", "The call to log in with, if not the node's", card => card.Has("feed")),
        new("partner", "A partner node, as HOST:PORT"),
        new("partner_call", "Its callsign", card => card.Has("partner") || card.Has("partner_call")),
        new("partner_password", "The link's password, if any", card => card.Has("partner_call")),
        new("wifi_name", "The name of your Wi-Fi"),
        new("wifi_country", "Your country's two letters, such as GB", card => card.Has("wifi_name")),
        new("wifi_password", "The Wi-Fi's password", card => card.Has("wifi_name")),
        new("telnet", "Telnet, which a new card has for all: all, local, none or ADDRESS:PORT"),
        new("web", "The web page: all, local, none or ADDRESS:PORT"),
        new(CardFile.SshKey, "Your public SSH key, on one line"),
        new("gps", "A GPS receiver for the time: usb or a device"),
    ];

    public static void Run(Options options, TextWriter output)
    {
        using var keyboard = Interview.Keyboard();
        Run(options, keyboard, output, "/");
    }

    /// <param name="root">Where the file system starts, for a test.</param>
    public static void Run(Options options, TextReader input, TextWriter output, string root)
    {
        var (path, target) = (options.File, options.Value("--out"));
        if (path is null || target is null)
        {
            throw new UsageException("card-questions needs the name of a dxnode.txt, and --out for the new one.");
        }

        var card = new CardFile(File.Exists(path) ? TextFile.Read(path) : CardFile.Template);
        var own = CardCommand.OwnConfiguration(Path.GetDirectoryName(path)!, options.Data);
        string? FaultWith(string key, string value)
        {
            var trial = card.With(key, value);
            _ = new CardPlan(trial, own, options.Data, root);
            return trial.FaultIn(key);
        }

        var interview = new Interview(options, input, output);
        interview.Explain("These are the questions of dxnode.txt. Enter keeps what is in brackets, or leaves a thing out.");
        interview.Explain("The answer none empties a value.");
        foreach (var device in new SerialDevices(root).Find().Where(device => !device.IsSystemConsole))
        {
            interview.Explain($"There is a serial device {device.Path}");
        }

        foreach (var (key, question, _) in Questions.Where(question => question.IsAsked?.Invoke(card) ?? true))
        {
            // A faulty value is not offered, and so cannot be kept.
            card = card[key] is { } old && FaultWith(key, old) is not null ? card.With(key, "") : card;
            var present = card[key] is { } value && CardFile.IsSecret(key) ? "as it is" : card[key];
            interview.Ask(key, question, present is null ? null : UserText.Excerpt(present, 60), answer =>
            {
                answer = CardFile.IsNone(answer) && CardFile.IsSecret(key) ? "" : answer;
                card = FaultWith(key, answer) is { } fault ? throw new RefusalException(fault) : card.With(key, answer);
            }, present is null ? FaultWith(key, "") : null);
        }

        SyncedFile.Write(Path.GetFullPath(target), writer => writer.Write(card.Text.Replace("\n", "\r\n")));
    }

    private sealed record Question(string Key, string Text, Func<CardFile, bool>? IsAsked = null);
}
