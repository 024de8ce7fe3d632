using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Harness;

/// <summary>A neighbour whose every sentence the test writes. Text is Latin-1, so a test sees exactly the bytes.</summary>
internal sealed class ScriptedPartner(World world, Client client, string call)
{
    private int serial;

    public Client Client { get; } = client;

    public bool IsClosed => Client.Connection.IsClosed;

    /// <summary>The date and time fields of a fresh spot.</summary>
    public string Now => $"{ClusterTime.Date(world.Loop.UtcNow)}^{ClusterTime.Time(world.Loop.UtcNow)}";

    public void Send(string sentence) => Client.Send(Encoding.Latin1.GetBytes(sentence + "\r\n"));

    /// <summary>Sends a PC92 or PC93 with the next stamp.</summary>
    public void SendStamped(int number, string fields, string? origin = null) =>
        Send($"PC{number}^{origin ?? call}^{(int)world.Loop.UtcNow.TimeOfDay.TotalSeconds}.{++serial:0000}^{fields}^H99^");

    public void Spot(string dx, string comment = "up", string by = "G3FED", int hops = 30) =>
        Send($"PC61^14025.0^{dx}^{Now}^{comment}^{by}^{call}^192.0.2.10^H{hops}^~");

    /// <summary>What has arrived since the last read, with each stamp as T, and without the pings, which it answers.</summary>
    public string Read()
    {
        var lines = Client.ReadBytes().Select(line => Encoding.Latin1.GetString(line).Split('^'))
            .Where(fields => fields is not [""]).ToList();
        foreach (var ping in lines.Where(IsPing).ToList())
        {
            Send($"PC51^{ping[2]}^{call}^0^");
        }

        return string.Join('\n', lines.Where(fields => !IsPing(fields))
            .Select(fields =>
                string.Join('^', fields is [['P', 'C', '9', _], _, _, ..] ? [.. fields[..2], "T", .. fields[3..]] : fields)));
    }

    private bool IsPing(string[] fields) => fields is ["PC51", var to, "GB7DUT", "1", ..] && to == call;
}
