using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Radio.Rig;

/// <summary>
/// One Direwolf with no sound card: it hears on its standard input, and ALSA's file plugin puts its audio in a FIFO.
/// </summary>
internal sealed partial class Direwolf : IDisposable
{
    private const int ReadWriteNonBlockingCloseOnExec = 0x2 | 0x800 | 0x80000;
    private const string PtyLink = "/tmp/kisstnc";

    // Below the ports that the kernel hands out; Direwolf takes none above 49151.
    private static int lastPort = 18000;

    private readonly ScratchDirectory home = new();
    private readonly StringBuilder log = new();
    private readonly Process process;
    private readonly int audioOut;

    public Direwolf(int sampleRate, IEnumerable<string> settings, bool pty)
    {
        RequireOwnNetwork();
        var fifo = Encoding.UTF8.GetBytes(home.File("audio") + '\0');
        Assert.AreEqual(0, mkfifo(fifo, 0x180));
        audioOut = open(fifo, ReadWriteNonBlockingCloseOnExec);
        string[] lines = ["ADEVICE stdin air", $"ARATE {sampleRate}", $"AGWPORT {AgwPort}", $"KISSPORT {KissPort}", "CHANNEL 0"];
        home.Write("direwolf.conf", string.Join('\n', [.. lines, .. settings, ""]));
        var start = new ProcessStartInfo("stdbuf", ["-oL", "direwolf", "-c", "direwolf.conf", "-t", "0", "-q", "hd"])
        {
            WorkingDirectory = home.Path,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["ALSA_CONFIG_PATH"] =
            home.Write("alsa", "pcm.air { type file slave.pcm { type null } file audio format raw }");
        if (pty)
        {
            start.ArgumentList.Add("-p");
        }

        process = Process.Start(start)!;
        process.OutputDataReceived += Record;
        process.ErrorDataReceived += Record;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int AgwPort { get; } = FreePort();

    public int KissPort { get; } = FreePort();

    public string PtyPath => PtyName().Match(Log).Value;

    /// <summary>All that it has printed, which includes each frame that it sent or heard.</summary>
    public string Log
    {
        get
        {
            lock (log)
            {
                return log.ToString();
            }
        }
    }

    public async Task WaitUntilReadyAsync()
    {
        var waited = Stopwatch.StartNew();
        while (Listening().Count(Log) < 2 || (process.StartInfo.ArgumentList.Contains("-p") && PtyPath.Length == 0))
        {
            Assert.IsTrue(!process.HasExited && waited.Elapsed.TotalSeconds < 60, $"Direwolf does not start:\n{Log}");
            await Task.Delay(50);
        }
    }

    /// <summary>Fills the buffer with what it is transmitting, then silence. False if it is not transmitting.</summary>
    public bool TakeAudio(byte[] buffer)
    {
        Array.Clear(buffer);
        return read(audioOut, buffer, buffer.Length) > 0;
    }

    public void Hear(byte[] audio) => process.StandardInput.BaseStream.Write(audio);

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        _ = close(audioOut);
        home.Dispose();
        if (new FileInfo(PtyLink).LinkTarget == PtyPath)
        {
            File.Delete(PtyLink);
        }
    }

    /// <summary>Direwolf listens on every interface with no login, and has no option against it.</summary>
    private static void RequireOwnNetwork()
    {
        // The kernel puts a dormant device of each loaded tunnel driver into every namespace.
        string[] harmless = ["lo", "sit0", "tunl0", "ip6tnl0", "gre0", "gretap0", "erspan0", "ip6gre0", "ip_vti0", "ip6_vti0"];
        var others = File.ReadLines("/proc/net/dev").Skip(2).Select(line => line.Split(':')[0].Trim()).Except(harmless).ToList();
        if (others.Count > 0)
        {
            Assert.Inconclusive(
                $"Direwolf runs only in a network namespace with loopback alone, not beside {others[0]}; use tests/run.");
        }
    }

    private static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref lastPort);
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // In use; the next may not be.
            }
        }
    }

    private void Record(object sender, DataReceivedEventArgs line)
    {
        lock (log)
        {
            log.AppendLine(line.Data);
        }
    }

    [GeneratedRegex(@"/dev/pts/\d+")]
    private static partial Regex PtyName();

    [GeneratedRegex("Ready to accept (AGW|KISS TCP) client application 0")]
    private static partial Regex Listening();

    [DllImport("libc")]
    private static extern int mkfifo(byte[] path, int mode);

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern nint read(int descriptor, [Out] byte[] buffer, nint count);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
