using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Fuzz.Targets;

/// <summary>
/// What other nodes send: PC sentences, a BBS's mail, a feed's lines, the prompts of a node that we call. A line after > is
/// typed by a user here, one after = by a user at level 8, and + lets a minute pass.
/// </summary>
internal sealed class SentenceTarget : ClusterTarget
{
    public override IEnumerable<byte[]> Seeds => Written("pc");

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        cluster.BringUpLinks();
        var user = cluster.Bystander;
        var partner = way switch
        {
            'f' => null,
            'd' => cluster.Dial("GB7FED"),
            'b' => cluster.Node.LogIn("GB7BBS"),
            'h' => cluster.Node.LogIn("GB7FED"),
            'o' => cluster.Link("GB7AKA", isOldStyle: true),
            'c' => cluster.Link("GB7CLX", isOldStyle: true),
            _ => cluster.Link("GB7FED", isOldStyle: false),
        };
        foreach (var line in Encoding.Latin1.GetString(bytes).Split('\n'))
        {
            if (line is ['>' or '=', .. var typed])
            {
                cluster.SessionOf(user)?.Privilege = line[0] == '=' ? Cluster.HighestLevel : 0;
                cluster.Send(user, typed);
            }
            else if (line == "+")
            {
                cluster.Node.World.Advance(60);
            }
            else if (partner is null)
            {
                cluster.Node.World.Loop.Post(() => cluster.Node.Cluster.Network.Overhear("PORT-2M", UserText.Clean(line)));
            }
            else
            {
                cluster.Send(partner, line);
            }
        }

        cluster.Send(user, "/abort\nshow/dx 2\nshow/configuration\ndirectory 2");
        cluster.Finish(partner, isPartner: true);
    }
}
